// SPDX-License-Identifier: GPL-2.0

//! The driver's writes on gpio-sim, as decoded by sigrok.

use crate::{
    boot::Boot,
    job::{run, Job, Verdict},
};
use std::fs;

const SPI: &str = "-P spi:clk=0:mosi=1:cs=2:cpol=1:cpha=1:bitorder=lsb-first -A spi=mosi-transfer";
const I2C: &str = "-P i2c:scl=0:sda=1:address_format=unshifted \
                   -A i2c=stop:address-read:address-write:data-read:data-write";

/// `12.34` at probe, then `12.37`, brightness 1, and the unbind.
const CASES: [(&str, &str); 6] = [
    (
        "gn1628",
        "00; 40; c0 06 00 db 00 4f 00 66 00 00 00 00 00 00 00; 8f; c6 07; 88; 80;",
    ),
    (
        "fw1628a",
        "00; 40; c0 06 00 db 00 4f 00 66 00 00 00 00 00 00 00; 8f; c6 07; 88; 80;",
    ),
    (
        "gn1620",
        "00; 40; c0 06 00 db 00 4f 00 66 00 00 00 00 00; 8f; c6 07; 88; 80;",
    ),
    (
        "gs1629b",
        "40; c0 06 00 db 00 4f 00 66 00 00 00 00 00 00 00 00 00; 8f; c6 07; 88; 80;",
    ),
    ("gn1637", "40; c0 06 db 4f 66 00 00; 8f; c3 07; 88; 80;"),
    (
        "tm1650",
        "68 06; 6a db; 6c 4f; 6e 66; 48 01; 6e 07; 48 11; 48 00;",
    ),
];

/// Turns a line of sigrok's into the form of [`CASES`].
fn reword(chip: &str, line: &str) -> Option<String> {
    match line.split_once(": ")? {
        ("spi-1", bytes) => Some(format!(" {};", bytes.to_lowercase())),
        (_, "Stop") => Some(";".into()),
        (_, what) => {
            let byte = u8::from_str_radix(what.split_once(": ")?.1, 16).ok()?;
            // I2C has the highest bit first, as the TM1650 does.
            let byte = if chip == "tm1650" {
                byte
            } else {
                byte.reverse_bits()
            };
            Some(format!(" {byte:02x}"))
        }
    }
}

fn decode(boot: &Boot, chip: &str, expected: &str) -> Verdict {
    let output = boot.run(&["waveform", chip])?;
    let samples = output
        .lines()
        .filter_map(|line| line.strip_prefix("levels "));
    let idle = ["1,1,1"; 2];
    let path = format!("/tmp/{chip}.csv");
    let csv: Vec<&str> = idle.into_iter().chain(samples).chain(idle).collect();
    fs::write(&path, csv.join("\n")).map_err(|error| error.to_string())?;

    let decoder = if matches!(chip, "gn1637" | "tm1650") {
        I2C
    } else {
        SPI
    };
    let mut sigrok = vec![
        "sigrok-cli",
        "-I",
        "csv:header=no:samplerate=1000000",
        "-i",
        &path,
    ];
    sigrok.extend(decoder.split_whitespace());
    let decoded = run(&sigrok)?;
    let transfers: String = decoded
        .lines()
        .filter_map(|line| reword(chip, line))
        .collect();
    match transfers.trim() == expected {
        true => Ok(()),
        false => Err(format!(
            "{decoded}\n decoded:{transfers}\nexpected: {expected}"
        )),
    }
}

pub fn jobs() -> Vec<Job> {
    CASES
        .map(|(chip, expected)| {
            Boot::on("plain").test(&format!("sigrok {chip}"), move |boot| {
                decode(boot, chip, expected)
            })
        })
        .into()
}

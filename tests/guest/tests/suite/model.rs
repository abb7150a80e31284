// SPDX-License-Identifier: GPL-2.0

//! Seeded random sequences of every operation, against a simple model of the panel.

use fastrand::Rng;
use guest::{
    chips::{Chip, FD620, MAIN, TM1638},
    eventually,
    keys::Keys,
    log,
    panel::{Panel, DUTIES},
    setup::{Setup, FIRST_CODE},
    sleep_ms,
    socket::CUT_OFF,
    suspend,
    wiring::{raw_words, Leds, Wiring},
    write,
};
use std::{
    collections::HashMap,
    fs,
    panic::{catch_unwind, AssertUnwindSafe},
};

const NUMERALS: [u8; 10] = [0x3f, 0x06, 0x5b, 0x4f, 0x66, 0x6d, 0x7d, 0x07, 0x7f, 0x6f];

/// A panel of three digits, with an icon and the first digit's dot on the fourth grid.
#[derive(Debug, Default)]
struct Model {
    text: String,
    icon: bool,
    raw: Leds,
    mode: usize,
    dimmed_by: usize,
    /// Whether the character map has had its 1 and 7 swapped.
    swapped: bool,
    key: Option<(u32, u32)>,
    /// The codes that have been changed, by scan code.
    codes: HashMap<u32, u16>,
    inhibited: bool,
}

impl Model {
    fn lit(&self) -> Leds {
        let mut lit = self.raw.clone();
        lit.extend(self.icon.then_some((3, 0)));
        lit.extend(self.text.contains('.').then_some((3, 1)));
        for (grid, numeral) in (0..).zip(self.text.chars().filter_map(|c| c.to_digit(10))) {
            let pattern = match numeral {
                1 | 7 if self.swapped => NUMERALS[8 - numeral as usize],
                _ => NUMERALS[numeral as usize],
            };
            lit.extend(
                (0..7)
                    .filter(|seg| pattern >> seg & 1 != 0)
                    .map(|seg| (grid, seg)),
            );
        }
        lit.retain(|_| self.dimmed_by < 8);
        lit
    }

    fn check(&self, panel: &Panel, keys: &mut Option<Keys>) {
        let chip = panel.chip;
        eventually(
            (
                self.lit(),
                DUTIES[8 - self.dimmed_by],
                chip.mode_name(self.mode),
            ),
            || {
                let state = panel.socket.state();
                (
                    state.lit(),
                    state.number("duty"),
                    state.text("mode").to_owned(),
                )
            },
        );
        assert_eq!(panel.get("message"), self.text);
        if let Some(keys) = keys {
            let scan = self
                .key
                .filter(|_| !self.inhibited)
                .map(|key| chip.scan_code(key));
            let code = |scan| {
                *self
                    .codes
                    .get(&scan)
                    .unwrap_or(&((FIRST_CODE + scan) as u16))
            };
            let held = Vec::from_iter(scan.map(code));
            eventually(held, || keys.held());
        }
    }

    fn step(&mut self, rng: &mut Rng, panel: &Panel, keys: &mut Option<Keys>) {
        let (chip, has_keys) = (panel.chip, !panel.chip.k_pins.is_empty());
        match rng.u8(..19) {
            0 | 1 => {
                self.text = (0..rng.usize(..=3)).map(|_| rng.digit(10)).collect();
                if !self.text.is_empty() && rng.bool() {
                    self.text.insert(1, '.');
                }
                panel.set("message", &self.text);
            }
            2 => {
                self.dimmed_by = rng.usize(..=8);
                panel.set("brightness", &(8 - self.dimmed_by).to_string());
            }
            3 => {
                self.icon = rng.bool();
                panel.set("lan/brightness", if self.icon { "1" } else { "0" });
            }
            4 => {
                self.mode = rng.usize(..chip.modes.len());
                self.raw.retain(|led| chip.leds(self.mode).contains(led));
                panel.set("mode", &chip.mode_name(self.mode));
            }
            5 => {
                // From any mode, so that some are refused.
                let leds = chip.leds(rng.usize(..chip.modes.len()));
                let raw: Leds = (0..4).map(|_| *rng.choice(&leds).unwrap()).collect();
                let fits = raw.iter().all(|led| chip.leds(self.mode).contains(led));
                assert_eq!(panel.try_set("raw", raw_words(&raw)).is_ok(), fits);
                if fits {
                    self.raw = raw;
                }
            }
            6 => panel.set("refresh_ms", rng.choice(["0", "50", "1000"]).unwrap()),
            7 => {
                self.key.take().inspect(|&key| panel.release(key));
                self.key = rng
                    .choice(chip.keys())
                    .filter(|_| rng.bool())
                    .inspect(|&key| panel.press(key));
            }
            8 if has_keys => *keys = rng.bool().then(|| panel.open_keys()),
            9 => {
                // The input core releases a held key at suspend, and the next press is a new one.
                self.key.take().inspect(|&key| panel.release(key));
                sleep_ms(100);
                suspend();
            }
            10 => {
                *keys = None;
                panel.unbind();
                panel.rebind();
                *self = Self {
                    key: self.key,
                    ..Self::default()
                };
            }
            11 => {
                panel.set("refresh_ms", "50");
                panel.record(|| ());
                panel.socket.tell("unplug");
                sleep_ms(rng.u64(..200));
                panel.socket.settle();
                panel.socket.tell("power-on");
                sleep_ms(100);
                panel.forgive(chip.violations_after_a_dip());
                log::allow(&["the chip does not answer"]);
            }
            12 => {
                panel.set("message", "1.23456789");
                sleep_ms(rng.u64(..1200));
                panel.set("message", &self.text);
            }
            13 => {
                let mut map = fs::read(panel.path("map_seg7")).unwrap();
                map.swap(b'1'.into(), b'7'.into());
                write(panel.path("map_seg7"), map);
                self.swapped ^= true;
            }
            14 => {
                panel.set("lan/trigger", "timer");
                sleep_ms(rng.u64(..700));
                self.icon = rng.bool();
                panel.set("lan/trigger", if self.icon { "default-on" } else { "none" });
            }
            15 if has_keys => {
                self.inhibited = rng.bool();
                write(
                    panel.input().join("inhibited"),
                    u8::from(self.inhibited).to_string(),
                );
            }
            16 if has_keys => {
                // A key that is held through this keeps its old code, or none, until it comes up.
                let (key, code) = (rng.choice(chip.keys()).unwrap(), rng.u16(200..210));
                let key = self.key.unwrap_or(key);
                panel.open_keys().remap(chip.scan_code(key), code);
                self.codes.insert(chip.scan_code(key), code);
                self.key.take().inspect(|&key| panel.release(key));
                sleep_ms(100);
            }
            17 => {
                panel.record(|| ());
                panel.socket.tell(&format!("fail {} 1", rng.u8(..100)));
                panel.set("message", "808");
                panel.set("message", &self.text);
                sleep_ms(1100);
                panel.forgive(CUT_OFF);
                log::allow(&["a GPIO fails"]);
            }
            _ => sleep_ms(rng.u64(..1500)),
        }
    }
}

fn run(chip: Chip, seed: u64) {
    let mut wiring = Wiring::shaped("---").with_icon((3, 0), "lan");
    wiring.digits[0].dot = vec![(3, 1)];
    let panel = Setup::new(chip).wired(wiring).all_keys().bind();
    let (mut model, mut keys, rng) = (Model::default(), None, &mut Rng::with_seed(seed));
    for step in 0..200 {
        // Unchecked steps run into each other.
        model.step(rng, &panel, &mut keys);
        if rng.bool() {
            let check = AssertUnwindSafe(|| model.check(&panel, &mut keys));
            assert!(
                catch_unwind(check).is_ok(),
                "seed {seed}, step {step}: {model:?}"
            );
        }
    }
}

#[test]
fn the_panel_follows_the_model() {
    for (seed, chip) in (0..).zip(MAIN.into_iter().chain([TM1638, FD620])) {
        run(chip, seed);
    }
}

// SPDX-License-Identifier: GPL-2.0

//! The arguments of `gn16xxctl overlay` and `gn16xxctl import`. The library `panel-dt` does the work.

use anyhow::Result;
use clap::{
    builder::{PossibleValuesParser, TypedValueParser},
    value_parser, Args,
};
use panel_dt::{
    board::Board,
    chips::Chip,
    import,
    overlay::{Overlay, PanelName},
    ready,
};
use std::path::PathBuf;

#[derive(Args)]
struct BoardFile {
    /// The board's compiled devicetree, instead of that of the running system
    #[arg(long = "board", value_name = "FILE.dtb")]
    path: Option<PathBuf>,
}

#[derive(Args)]
pub struct Ready {
    /// The panel
    #[arg(value_parser = PossibleValuesParser::new(ready::names()))]
    name: String,
    /// The pin of CLK, such as 17, PH6, GPIOX_3, GPIO2_C3 or gpio_ao:4
    #[arg(long, value_name = "PIN")]
    clk: String,
    /// The pin of DIO
    #[arg(long, value_name = "PIN")]
    dio: String,
    /// The pin of STB, if the chip has one
    #[arg(long, value_name = "PIN")]
    stb: Option<String>,
    /// The panel's name in /sys/class/leds. Each panel needs its own.
    #[arg(long, value_name = "NAME", default_value_t)]
    label: PanelName,
    /// The brightness at boot
    #[arg(long, value_name = "LEVEL", value_parser = value_parser!(u32).range(0..=8))]
    brightness: Option<u32>,
    /// The bus's clock, instead of the one that the driver chooses
    #[arg(long, value_name = "HZ", value_parser = value_parser!(u32).range(100..))]
    clock_frequency: Option<u32>,
    /// 180 for a panel that is mounted upside down
    #[arg(long, value_name = "DEGREES", value_parser = PossibleValuesParser::new(["0", "180"]).try_map(|degrees| degrees.parse::<u32>()))]
    rotation: Option<u32>,
    /// Make a key repeat while it is held
    #[arg(long)]
    autorepeat: bool,
    #[command(flatten)]
    board: BoardFile,
}

impl Ready {
    pub fn overlay(self) -> Result<Overlay> {
        let board = Board::open(self.board.path.as_deref())?;
        let pins = [Some(&*self.clk), Some(&*self.dio), self.stb.as_deref()];
        let settings = ready::Settings {
            label: self.label,
            brightness: self.brightness,
            clock_hz: self.clock_frequency,
            rotation: self.rotation,
            autorepeat: self.autorepeat,
        };
        ready::overlay(&self.name, pins, &settings, &board)
    }
}

#[derive(Args)]
pub struct Import {
    /// A vfd.conf, a file with openvfd's module options, a .dtb, or /proc/device-tree
    file: PathBuf,
    /// The name on the chip, if the file has only pins or names the wrong chip
    #[arg(long, value_name = "NAME", value_parser = parse_chip)]
    chip: Option<Chip>,
    /// The devicetree label of the pins' GPIO controller, instead of what the file says
    #[arg(long, value_name = "LABEL")]
    gpio: Option<String>,
    /// The panel's name in /sys/class/leds, instead of what the file says or "display"
    #[arg(long, value_name = "NAME")]
    label: Option<PanelName>,
    /// The path of the node to import, if the tree has several
    #[arg(long, value_name = "PATH")]
    node: Option<PathBuf>,
    #[command(flatten)]
    board: BoardFile,
}

fn parse_chip(name: &str) -> Result<Chip, &'static str> {
    Chip::named(name).ok_or("expected a chip that is in chips.md, such as fd628 or fd650")
}

impl Import {
    pub fn overlay(self) -> Result<Overlay> {
        let options = import::Options {
            chip: self.chip,
            gpio: self.gpio,
            label: self.label,
            node: self.node,
            board: self.board.path,
        };
        import::overlay(&self.file, &options)
    }
}

// SPDX-License-Identifier: GPL-2.0

//! The arguments of `gn16xxctl overlay` and `gn16xxctl import`. The library `panel-dt` does the work.

use anyhow::Result;
use clap::{builder::PossibleValuesParser, Args};
use panel_dt::{
    board::Board,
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
    /// The pin of CLK, such as GPIO17, PH6, GPIOX_3, GPIO2_C3 or gpio_ao:4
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
    #[command(flatten)]
    board: BoardFile,
}

impl Ready {
    pub fn overlay(self) -> Result<Overlay> {
        let board = Board::open(self.board.path.as_deref())?;
        let pins = [Some(&*self.clk), Some(&*self.dio), self.stb.as_deref()];
        ready::overlay(&self.name, pins, &self.label, &board)
    }
}

#[derive(Args)]
pub struct Import {
    /// A vfd.conf, a file with openvfd's module options, a .dtb, or /proc/device-tree
    file: PathBuf,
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

impl Import {
    pub fn overlay(self) -> Result<Overlay> {
        let options = import::Options {
            gpio: self.gpio,
            label: self.label,
            node: self.node,
            board: self.board.path,
        };
        import::overlay(&self.file, &options)
    }
}

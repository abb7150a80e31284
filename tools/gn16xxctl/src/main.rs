// SPDX-License-Identifier: GPL-2.0

//! `gn16xxctl`: the user's command for panels that the gn16xx driver runs.

mod board;
mod chips;
mod clock;
mod doctor;
mod files;
mod import;
mod map;
mod overlay;
mod panel;
mod ready;
mod tree;
mod undo;

use anyhow::Result;
use board::Board;
use clap::{Args, CommandFactory, Parser, Subcommand};
use panel::Panel;
use std::{
    io::{self, Write},
    path::PathBuf,
    process::ExitCode,
};

#[derive(Parser)]
#[command(version, about)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Args)]
struct Choice {
    /// The panel's name in /sys/class/leds, if there are several
    #[arg(long, value_name = "NAME")]
    panel: Option<String>,
}

#[derive(Args)]
struct BoardFile {
    /// The board's compiled devicetree, instead of that of the running system
    #[arg(long, value_name = "FILE.dtb")]
    board: Option<PathBuf>,
}

impl BoardFile {
    fn open(&self) -> Result<Board> {
        Board::open(self.board.as_deref())
    }
}

#[derive(Subcommand)]
enum Command {
    /// Say why a panel is dark, and what to do about it
    Doctor,
    /// Print a ready overlay for the pins that the panel is on
    Overlay {
        #[command(flatten)]
        request: ready::Request,
        #[command(flatten)]
        board: BoardFile,
    },
    /// Light LEDs, ask what lit, and print an overlay for the panel
    Map(Choice),
    /// Print an overlay for the panel that is described for openvfd or tm16xx
    Import {
        #[command(flatten)]
        request: import::Request,
        #[command(flatten)]
        board: BoardFile,
    },
    /// Show the time until stopped
    Clock {
        #[command(flatten)]
        choice: Choice,
        /// Count the hours from 1 to 12
        #[arg(long = "12h")]
        twelve_hours: bool,
        /// Blink the colon once a second
        #[arg(long)]
        blink: bool,
    },
    /// Print the completions for a shell
    Completions { shell: clap_complete::Shell },
    /// Print the man page
    Man,
}

fn man_page() -> Result<Vec<u8>> {
    let (mut page, mut command) = (Vec::new(), Cli::command().disable_help_subcommand(true));
    command.build();
    let man = clap_mangen::Man::new(command.clone());
    man.render_title(&mut page)?;
    man.render_name_section(&mut page)?;
    man.render_synopsis_section(&mut page)?;

    // One page holds it all, where clap would refer to a page for each command.
    for subcommand in command.get_subcommands() {
        let about = subcommand.get_about().unwrap_or_default();
        writeln!(page, ".SH \"gn16xxctl {}\"\n{about}", subcommand.get_name())?;
        let mut options = Vec::new();
        clap_mangen::Man::new(subcommand.clone()).render_options_section(&mut options)?;
        page.extend(
            String::from_utf8(options)?
                .replace(".SH OPTIONS\n", "")
                .bytes(),
        );
    }
    Ok(page)
}

fn run(command: Command) -> Result<ExitCode> {
    let output = match command {
        Command::Doctor => return doctor::run(),
        Command::Clock {
            choice,
            twelve_hours,
            blink,
        } => {
            return clock::run(&Panel::find(choice.panel)?, twelve_hours, blink);
        }
        Command::Map(choice) => map::run(&Panel::find(choice.panel)?)?.to_string().into(),
        Command::Overlay { request, board } => ready::run(&request, &board.open()?)?.into(),
        Command::Import { request, board } => {
            let overlay = import::run(&request, board.board.as_deref())?;
            overlay.to_string().into()
        }
        Command::Man => man_page()?,
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "gn16xxctl", &mut script);
            script
        }
    };
    io::stdout().write_all(&output)?;
    Ok(ExitCode::SUCCESS)
}

fn main() -> ExitCode {
    run(Cli::parse().command).unwrap_or_else(|error| {
        eprintln!("gn16xxctl: {error:#}");
        ExitCode::FAILURE
    })
}

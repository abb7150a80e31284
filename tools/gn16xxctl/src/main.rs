// SPDX-License-Identifier: GPL-2.0

//! `gn16xxctl`: the user's command for panels that the gn16xx driver runs.

mod alert;
mod apply;
mod boot;
mod clock;
mod doctor;
mod font;
mod keys;
mod level;
mod locks;
mod log;
mod map;
mod overlays;
mod panel;
mod seconds;
mod service;
mod show;
mod text;
mod undo;

use anyhow::{Context, Error, Result};
use clap::{Args, CommandFactory, Parser, Subcommand};
use font::Font;
use panel::{Panel, Screen};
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

impl Choice {
    fn find(self) -> Result<Panel> {
        Panel::find(self.panel)
    }

    fn screen(self) -> Result<Screen> {
        Screen::of(self.find()?)
    }
}

#[derive(Subcommand)]
enum Command {
    /// Say why a panel is dark, and what to do about it
    Doctor,
    /// Print a ready overlay for the pins that the panel is on
    Overlay(overlays::Ready),
    /// Make the bootloader apply an overlay from the next boot on
    Apply(apply::Request),
    /// Light LEDs, ask what lit, and print an overlay for the panel
    Map(Choice),
    /// Print an overlay for the panel that is described for openvfd or tm16xx
    Import(overlays::Import),
    /// Show a text
    Show {
        #[command(flatten)]
        request: show::Request,
        #[command(flatten)]
        choice: Choice,
    },
    /// Show a bar instead of the text, such as for the volume
    Level {
        /// The length of the bar, from 0 to 100
        #[arg(value_parser = level::parse_percent, allow_negative_numbers = true)]
        percent: f64,
        /// Show it for so long, over the panel's own text
        #[arg(long = "for", value_name = "SECONDS")]
        time: Option<seconds::Seconds>,
        #[command(flatten)]
        choice: Choice,
    },
    /// Print the character that lights these segments of a digit, for use in a text
    Glyph {
        /// The segments' letters, such as adg. Each further word is another digit
        #[arg(required = true, value_name = "SEGMENTS", value_parser = text::shape)]
        shapes: Vec<char>,
    },
    /// Print a line for each event of the keys: press, repeat, long or release
    Keys {
        /// How long a key is held for a long press
        #[arg(long, value_name = "SECONDS", default_value = "1")]
        long: seconds::Seconds,
        #[command(flatten)]
        choice: Choice,
    },
    /// Load a character map
    Font {
        /// "kernel", "readable", or a file such as a copy of the panel's map_seg7
        font: PathBuf,
        #[command(flatten)]
        choice: Choice,
    },
    /// Show the time and other pages, and light the icons, until stopped
    Run {
        /// The configuration file, instead of /etc/gn16xx.toml
        config: Option<PathBuf>,
        #[command(flatten)]
        choice: Choice,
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

/// Whether the error only says that whoever was reading the output has had enough.
fn is_closed_pipe(error: &Error) -> bool {
    let error = error.downcast_ref::<io::Error>();
    error.is_some_and(|error| error.kind() == io::ErrorKind::BrokenPipe)
}

fn print(output: impl AsRef<[u8]>) -> Result<()> {
    let mut out = io::stdout();
    let written = out.write_all(output.as_ref()).and_then(|()| out.flush());
    written.context("writing the output")
}

fn run(command: Command) -> Result<ExitCode> {
    match command {
        Command::Doctor => return doctor::run(),
        Command::Overlay(request) => print(request.overlay()?.to_string()),
        Command::Apply(request) => apply::run(request),
        Command::Map(choice) => {
            let overlay = map::run(&choice.find()?)?.to_string();
            // The answers took time to give, so a full disk must not lose them.
            print(&overlay).inspect_err(|_| log::note(&overlay))?;
            log::note("If the overlay is in panel.dts, use it with: sudo gn16xxctl apply panel.dts && sudo reboot");
            Ok(())
        }
        Command::Import(request) => print(request.overlay()?.to_string()),
        Command::Show { request, choice } => show::run(&choice.screen()?, request),
        Command::Level {
            percent,
            time,
            choice,
        } => level::run(&choice.screen()?, percent, time),
        Command::Glyph { shapes } => print(String::from_iter(shapes) + "\n"),
        Command::Keys { long, choice } => keys::run(&choice.find()?, long.0),
        Command::Font { font, choice } => {
            let font = Font::try_from(font).map_err(Error::msg)?;
            font.map_for(&choice.find()?)?.load()
        }
        Command::Run { config, choice } => service::run(config.as_deref(), choice.panel),
        Command::Clock {
            choice,
            twelve_hours,
            blink,
        } => clock::run(choice.screen()?, twelve_hours, blink),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "gn16xxctl", &mut script);
            print(script)
        }
        Command::Man => print(man_page()?),
    }?;
    Ok(ExitCode::SUCCESS)
}

fn main() -> ExitCode {
    log::listen_to_libraries();
    run(Cli::parse().command).unwrap_or_else(|error| {
        if is_closed_pipe(&error) {
            return ExitCode::SUCCESS;
        }
        log::say(format!("{error:#}"));
        ExitCode::FAILURE
    })
}

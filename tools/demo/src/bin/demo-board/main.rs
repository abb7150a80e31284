// SPDX-License-Identifier: GPL-2.0

//! The host's side of `make demo`. It runs in the build root.
//!
//! `demo-board overlay FILE` checks a user's overlay, and `demo-board chip NAME` picks one for a
//! chip. Each prints devicetree source for `scripts/boot --board`: the overlay's panels, with their
//! pins led to the emulator.

mod base;
mod board;
mod compile;
mod fitting;
mod panels;
mod schema;

use anyhow::{bail, Result};
use board::Board;
use compile::Source;
use std::{
    env,
    ffi::OsString,
    io::{self, Write},
    path::Path,
    process::ExitCode,
};

/// Where `scripts/in-root --file` puts the host's files.
const OUTSIDE: &str = "/tmp/outside";

fn board_of(source: &Source) -> Result<Board> {
    Board::of(base::apply(&source.compile()?)?)
}

fn run(arguments: &[OsString]) -> Result<()> {
    let board = match arguments {
        [kind, name] if kind == "chip" => board_of(&fitting::overlay(&name.to_string_lossy())?)?,
        [kind, file] if kind == "overlay" => {
            let board = board_of(&Source::read(Path::new(file))?)?;
            schema::check(&board)?;
            board
        }
        _ => bail!("usage: demo-board overlay FILE, or demo-board chip NAME"),
    };
    Ok(io::stdout().write_all(board.source().as_bytes())?)
}

fn main() -> ExitCode {
    let Err(error) = run(&env::args_os().skip(1).collect::<Vec<_>>()) else {
        return ExitCode::SUCCESS;
    };
    let text = format!("error: {error:#}\n").replace(OUTSIDE, "");
    let _ = io::stderr().write_all(text.as_bytes());
    ExitCode::FAILURE
}

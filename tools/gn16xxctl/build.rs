// SPDX-License-Identifier: GPL-2.0

//! Takes the kernel's two character maps from its headers, for `gn16xxctl font`.
//!
//! They are C macros, so a small C program for the build machine writes them to files.

use std::{env, fs, io, path::PathBuf, process::Command};

const PROGRAM: &str = r#"
#include <linux/map_to_7segment.h>
#include <linux/map_to_14segment.h>
#include <stdio.h>

static SEG7_DEFAULT_MAP(seg7);
static SEG14_DEFAULT_MAP(seg14);

int main(void)
{
	fwrite(&seg7, sizeof(seg7), 1, fopen("map_seg7", "wb"));
	fwrite(&seg14, sizeof(seg14), 1, fopen("map_seg14", "wb"));
	return 0;
}
"#;

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=build.rs");
    let directory = PathBuf::from(env::var_os("OUT_DIR").unwrap_or_default());
    fs::write(directory.join("maps.c"), PROGRAM)?;
    let compiler = env::var("HOST_CC").unwrap_or("cc".into());
    let mut words = compiler.split_whitespace();
    let mut compile = Command::new(words.next().unwrap_or("cc"));
    compile.args(words).args(["-o", "maps", "maps.c"]);
    let works = |mut command: Command| {
        command
            .current_dir(&directory)
            .status()
            .is_ok_and(|status| status.success())
    };
    let advice = "this needs a C compiler, and the user-space headers of Linux 5.16 or later";
    (works(compile) && works(Command::new(directory.join("maps"))))
        .then_some(())
        .ok_or(io::Error::other(advice))
}

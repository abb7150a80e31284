// SPDX-License-Identifier: GPL-2.0

//! Changing the devicetree while the system runs.

use crate::{read, run, write};
use std::fs;

const LOADER: &str = "/sys/kernel/debug/led-chip/overlay";

/// An overlay that is applied until this is dropped.
pub struct Overlay(String);

impl Overlay {
    /// Compiles nodes that belong at the root of the tree. They may be as wrong as dtc allows.
    pub fn compile(nodes: &str) -> Vec<u8> {
        Self::compile_source(&format!("/dts-v1/; /plugin/; &{{/}} {{ {nodes} }};"))
    }

    pub fn compile_source(source: &str) -> Vec<u8> {
        fs::write("/tmp/overlay.dts", source).unwrap();
        run(
            "dtc",
            &["-qq", "-f", "-o", "/tmp/overlay.dtbo", "/tmp/overlay.dts"],
        );
        fs::read("/tmp/overlay.dtbo").unwrap()
    }

    pub fn apply(dtbo: &[u8]) -> Self {
        write(LOADER, dtbo);
        Self(read(LOADER))
    }

    pub fn with(nodes: &str) -> Self {
        Self::apply(&Self::compile(nodes))
    }
}

impl Drop for Overlay {
    fn drop(&mut self) {
        write(LOADER, &self.0);
    }
}

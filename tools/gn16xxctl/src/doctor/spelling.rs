// SPDX-License-Identifier: GPL-2.0

//! The names that mean something in each node of a panel, and guesses at those that do not.
//!
//! The demo compiles this file too, so it uses nothing else of this program.

/// What a node describes.
#[derive(Clone, Copy)]
pub enum Kind {
    Bus,
    Panel,
    /// The node `digits` or `leds`.
    List,
    Digit,
    Icon,
}

/// The nodes that a panel can have.
pub const LISTS: [&str; 2] = ["digits", "leds"];

impl Kind {
    /// Returns the properties that the driver reads, or has the kernel's LED code read.
    pub fn properties(self) -> &'static [&'static str] {
        match self {
            Self::Bus => &[
                "#address-cells",
                "#size-cells",
                "clk-gpios",
                "clock-frequency",
                "compatible",
                "dio-gpios",
                "status",
                "vdd-supply",
            ],
            Self::Panel => &[
                "autorepeat",
                "clk-gpios",
                "clock-frequency",
                "compatible",
                "debounce-delay-ms",
                "default-brightness",
                "dio-gpios",
                "gn,boot-message",
                "label",
                "linux,keymap",
                "max-brightness",
                "poll-interval",
                "reg",
                "retain-state-shutdown",
                "status",
                "stb-gpios",
                "vdd-supply",
            ],
            Self::List => &["#address-cells", "#size-cells", "status"],
            Self::Digit => &[
                "colon-segments",
                "dot-segments",
                "reg",
                "segments",
                "status",
            ],
            Self::Icon => &[
                "color",
                "default-state",
                "function",
                "function-enumerator",
                "label",
                "led-pattern",
                "linux,default-trigger",
                "max-brightness",
                "reg",
                "retain-state-shutdown",
                "status",
                "trigger-sources",
            ],
        }
    }
}

/// Returns the one of `known` that `name` is most like, unless it is like none.
pub fn nearest<'a>(name: &str, known: &[&'a str]) -> Option<&'a str> {
    const ALIKE: f64 = 0.6;

    // People often leave out the part before the comma.
    let name = name.to_lowercase();
    let likeness = |other: &str| {
        let short = other.rsplit(',').next().unwrap_or(other);
        let [whole, part] =
            [other, short].map(|text| strsim::normalized_damerau_levenshtein(&name, text));
        whole.max(part)
    };
    let scored = known.iter().map(|other| (likeness(other), *other));
    let best = scored.max_by(|a, b| a.0.total_cmp(&b.0))?;
    (best.0 >= ALIKE).then_some(best.1)
}

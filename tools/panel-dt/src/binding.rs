// SPDX-License-Identifier: GPL-2.0

//! The names that mean something in a panel's nodes, and guesses at those that do not.

use crate::{chips::Chip, tree::Node};

pub const PINS: [&str; 3] = ["clk-gpios", "dio-gpios", "stb-gpios"];
pub const SUPPLY: &str = "vdd-supply";

/// The compatible of a node whose children share lines.
pub const SHARED_BUS: &str = "gn,led-bus";

/// The starts of the compatibles that are, or are meant to be, ours.
const FAMILIES: [&str; 9] = [
    "gn,gn16",
    "fw,fw16",
    "gs,gs16",
    "titanmec,",
    "fdhisi,",
    "princeton,pt69",
    "wxicore,",
    "icore,",
    "hbs,",
];

/// Whether a node describes one of these chips, or a relative.
pub fn is_panel(node: &Node) -> bool {
    let is_known = |name: &String| FAMILIES.iter().any(|family| name.starts_with(family));
    node.strings("compatible").iter().any(is_known) || Chip::of(node).is_some()
}

/// Returns the bus on which a panel shares lines with others, if it does.
pub fn shared_bus(panel: &Node) -> Option<Node> {
    panel.parent().filter(|bus| bus.is_compatible(SHARED_BUS))
}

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
                "rotation",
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

// SPDX-License-Identifier: GPL-2.0

//! A panel as the source of an overlay. It needs no preprocessor, so `dtc` alone compiles it.

mod copy;
mod words;

pub use crate::chips::Led;
use crate::tree::Node;
pub use copy::Copied;
use std::{
    collections::{BTreeMap, BTreeSet},
    fmt::{self, Display, Formatter, Write},
};
pub use words::{Label, NodePath, PanelName};

/// The flags of a pin, as in the kernel's `dt-bindings/gpio/gpio.h`.
pub const GPIO_ACTIVE_HIGH: u32 = 0;
pub const GPIO_ACTIVE_LOW: u32 = 1;
pub const GPIO_OPEN_DRAIN: u32 = 6;
pub const GPIO_PULL_UP: u32 = 16;
pub const GPIO_PULL_DOWN: u32 = 32;

/// Those that the ready overlays use, by their names.
pub const GPIO_FLAGS: [(&str, u32); 3] = [
    ("GPIO_ACTIVE_HIGH", GPIO_ACTIVE_HIGH),
    ("GPIO_ACTIVE_LOW", GPIO_ACTIVE_LOW),
    ("GPIO_OPEN_DRAIN", GPIO_OPEN_DRAIN),
];

#[derive(Default)]
pub struct Digit {
    pub segments: Vec<Led>,
    pub dot: Vec<Led>,
    pub colon: Vec<Led>,
}

pub struct Icon {
    pub led: Led,
    pub properties: Vec<(&'static str, Value)>,
    pub copied: Vec<Copied>,
}

impl Icon {
    pub fn new(led: Led, properties: Vec<(&'static str, Value)>) -> Self {
        Self {
            led,
            properties,
            copied: Vec::new(),
        }
    }

    pub fn named(led: Led, function: &str) -> Self {
        let function = Value::Strings(vec![function.into()]);
        Self::new(led, vec![("function", function)])
    }

    /// Returns the properties from which the kernel makes the LED's name.
    fn name(&self) -> Vec<String> {
        let parts = ["label", "color", "function", "function-enumerator"];
        let properties = self
            .properties
            .iter()
            .filter(|(name, _)| parts.contains(name));
        properties.map(assignment).collect()
    }
}

pub struct Key {
    pub row: u32,
    pub column: u32,
    pub code: evdev::KeyCode,
}

impl Key {
    /// Takes one cell of a keymap apart.
    pub fn of_entry(entry: u32) -> Self {
        Self {
            row: entry >> 24,
            column: entry >> 16 & 0xff,
            code: evdev::KeyCode(entry as u16),
        }
    }

    pub fn entry(&self) -> u32 {
        self.row << 24 | self.column << 16 | u32::from(self.code.0)
    }
}

/// Prints the key's entry in a keymap.
impl Display for Key {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let Self { row, column, code } = self;
        let entry = self.entry();
        write!(
            f,
            "{entry:#010x}\t/* MATRIX_KEY({row}, {column}, {code:?}) */"
        )
    }
}

pub enum Value {
    /// A property that has no value.
    Flag,
    Strings(Vec<String>),
    /// A reference to a node, if any, and numbers.
    Cells(Option<Label>, Vec<u32>),
}

impl Value {
    /// Returns a reference to `node`, followed by `cells`.
    ///
    /// A node without a label is given by its phandle. That is right only for as long as the
    /// board's tree stays the same.
    pub fn reference(node: &Node, mut cells: Vec<u32>) -> Option<Self> {
        let label = node.label().and_then(|label| Label::new(&label));
        if label.is_none() {
            cells.insert(0, node.number("phandle")?);
        }
        Some(Self::Cells(label, cells))
    }
}

#[derive(Default)]
pub struct Overlay {
    /// The comments at the top.
    pub heading: String,
    /// The node that the panel's node is in, unless that is the root.
    pub parent: Option<NodePath>,
    /// The name of the panel's node.
    pub name: String,
    pub properties: Vec<(&'static str, Value)>,
    /// What to say after some of those properties.
    pub comments: BTreeMap<&'static str, String>,
    /// Further properties, which are as in another tree.
    pub copied: Vec<Copied>,
    pub keys: Vec<Key>,
    /// Whether the node leaves the digits to the driver. An empty list of them would mean none.
    pub is_standard_panel: bool,
    pub digits: Vec<Digit>,
    pub icons: Vec<Icon>,
    /// The nodes that must give up the pins.
    pub disabled: BTreeSet<NodePath>,
}

fn join(items: impl IntoIterator<Item = String>, separator: &str) -> String {
    items.into_iter().collect::<Vec<_>>().join(separator)
}

fn quoted(text: &str) -> String {
    format!("\"{}\"", text.as_bytes().escape_ascii())
}

fn pairs(leds: &[Led]) -> String {
    join(
        leds.iter()
            .map(|(grid, segment)| format!("<{grid} {segment}>")),
        ", ",
    )
}

impl Display for Value {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Flag => Ok(()),
            Self::Strings(strings) => f.write_str(&join(strings.iter().map(|s| quoted(s)), ", ")),
            Self::Cells(label, cells) => {
                let label = label.iter().map(|label| format!("&{}", label.as_str()));
                write!(
                    f,
                    "<{}>",
                    join(label.chain(cells.iter().map(u32::to_string)), " ")
                )
            }
        }
    }
}

fn assignment((name, value): &(&str, Value)) -> String {
    match value {
        Value::Flag => format!("{name};"),
        _ => format!("{name} = {value};"),
    }
}

impl Overlay {
    /// Adds an icon. If another has the same function, this one gets a number after it.
    pub fn add_icon(&mut self, mut icon: Icon) {
        const NUMBER: &str = "function-enumerator";
        let has = |icon: &Icon, wanted| icon.properties.iter().any(|(name, _)| *name == wanted);

        let mut number = 1;
        let can_be_numbered = has(&icon, "function") && !has(&icon, "label");
        while can_be_numbered && self.icons.iter().any(|other| other.name() == icon.name()) {
            number += 1;
            icon.properties.retain(|(name, _)| *name != NUMBER);
            icon.properties
                .push((NUMBER, Value::Cells(None, vec![number])));
        }
        self.icons.push(icon);
    }

    /// Returns the inside of the panel's node, without indentation.
    fn body(&self) -> Result<String, fmt::Error> {
        let mut text = String::new();
        for property in &self.properties {
            let comment = self.comments.get(property.0);
            let comment = comment.map(|text| format!("\t/* {text} */"));
            writeln!(
                text,
                "{}{}",
                assignment(property),
                comment.unwrap_or_default()
            )?;
        }
        for property in &self.copied {
            writeln!(text, "{property}")?;
        }
        if !self.keys.is_empty() {
            writeln!(text, "\nlinux,keymap = <")?;
            for key in &self.keys {
                writeln!(text, "\t{key}")?;
            }
            writeln!(text, ">;")?;
        }
        if self.is_standard_panel {
            return Ok(text);
        }

        writeln!(
            text,
            "\ndigits {{\n\t#address-cells = <1>;\n\t#size-cells = <0>;"
        )?;
        for (position, digit) in self.digits.iter().enumerate() {
            writeln!(text, "\n\tdigit@{position:x} {{\n\t\treg = <{position}>;")?;
            for (kind, leds) in [
                ("", &digit.segments),
                ("dot-", &digit.dot),
                ("colon-", &digit.colon),
            ] {
                if !leds.is_empty() {
                    writeln!(text, "\t\t{kind}segments = {};", pairs(leds))?;
                }
            }
            writeln!(text, "\t}};")?;
        }
        writeln!(text, "}};")?;

        if !self.icons.is_empty() {
            writeln!(
                text,
                "\nleds {{\n\t#address-cells = <2>;\n\t#size-cells = <0>;\n"
            )?;
            for icon in &self.icons {
                let (grid, segment) = icon.led;
                let copied = icon.copied.iter().map(Copied::to_string);
                let properties = join(icon.properties.iter().map(assignment).chain(copied), " ");
                writeln!(
                    text,
                    "\tled@{grid:x},{segment:x} {{ reg = <{grid} {segment}>; {properties} }};"
                )?;
            }
            writeln!(text, "}};")?;
        }
        Ok(text)
    }
}

impl Display for Overlay {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let mut node = format!("\t{} {{\n", self.name);
        for line in self.body()?.lines() {
            writeln!(node, "{}", format!("\t\t{line}").trim_end())?;
        }
        node += "\t};\n";

        let root = NodePath::root();
        let added = self.parent.as_ref().unwrap_or(&root).fragment(0, &node);
        write!(f, "{}/dts-v1/;\n/plugin/;\n\n{added}", self.heading)?;
        for (number, path) in (1..).zip(&self.disabled) {
            write!(
                f,
                "\n{}",
                path.fragment(number, "\tstatus = \"disabled\";\n")
            )?;
        }
        Ok(())
    }
}

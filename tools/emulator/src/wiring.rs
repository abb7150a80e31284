// SPDX-License-Identifier: GPL-2.0

//! A panel's digits and icons: written as devicetree, read from it, and read by eye.

use std::{collections::BTreeSet, fmt::Write, fs, path::Path};

/// A grid and a segment, both from 0.
pub type Led = (u32, u32);
pub type Leds = BTreeSet<Led>;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Digit {
    pub segments: Vec<Led>,
    pub dot: Vec<Led>,
    pub colon: Vec<Led>,
}

impl Digit {
    /// A digit without marks, with a to g on SEG1 to SEG7.
    pub fn on_grid(grid: u32) -> Self {
        Self {
            segments: (0..7).map(|seg| (grid, seg)).collect(),
            ..Self::default()
        }
    }

    /// Returns the lit segments, in the bit order of the character map.
    pub fn pattern(&self, lit: &Leds) -> u16 {
        self.segments
            .iter()
            .rfold(0, |bits, led| bits << 1 | u16::from(lit.contains(led)))
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Wiring {
    pub digits: Vec<Digit>,
    /// Each icon's LED and function.
    pub icons: Vec<(Led, String)>,
}

/// What a person makes of seven segments. A mark that has a digit of its own is in brackets.
const GLYPHS: [(u16, &str); 16] = [
    (0x3f, "0"),
    (0x06, "1"),
    (0x5b, "2"),
    (0x4f, "3"),
    (0x66, "4"),
    (0x6d, "5"),
    (0x7d, "6"),
    (0x07, "7"),
    (0x7f, "8"),
    (0x6f, "9"),
    (0x00, " "),
    (0x40, "-"),
    (0x79, "E"),
    (0x63, "°"),
    (0x10, "[.]"),
    (0x48, "[:]"),
];

impl Wiring {
    /// Digit n is on grid n, and its character in `shape` says what it has: `.` a dot on SEG8,
    /// `:` a colon there, `;` the dot and a colon on SEG9, `-` neither.
    pub fn shaped(shape: &str) -> Self {
        let digit = |(grid, kind)| Digit {
            dot: Vec::from_iter(".;".contains(kind).then_some((grid, 7))),
            colon: Vec::from_iter(":;".find(kind).map(|n| (grid, 7 + n as u32))),
            ..Digit::on_grid(grid)
        };
        Self {
            digits: (0..).zip(shape.chars()).map(digit).collect(),
            icons: Vec::new(),
        }
    }

    pub fn standard() -> Self {
        Self::shaped("....")
    }

    /// Digit n is on grid n, with its fourteen segments on SEG1 to SEG14.
    pub fn fourteen(digits: u32) -> Self {
        let digit = |grid| Digit {
            segments: (0..14).map(|segment| (grid, segment)).collect(),
            ..Digit::default()
        };
        Self {
            digits: (0..digits).map(digit).collect(),
            icons: Vec::new(),
        }
    }

    /// Digit n is on SEG n+1, with a to g on GRID1 to GRID7.
    pub fn common_anode(digits: usize) -> Self {
        let mut this = Self::shaped(&"-".repeat(digits));
        for led in this.leds_mut() {
            *led = (led.1, led.0);
        }
        this
    }

    /// Returns what a person sees after turning the panel over. The dots are no longer dots.
    pub fn upside_down(&self) -> Self {
        // The segments are drawn in five rows of five, and that drawing is read backwards.
        let plan = |digit: &Digit| match digit.segments.len() {
            7 => "  a  f   b  g  e   c  d  ",
            _ => "  a  fijkb g h elmnc  d  ",
        };
        let mut turned = self.clone();
        turned.digits.reverse();
        for (digit, n) in turned.digits.iter_mut().zip((0..self.digits.len()).rev()) {
            let (old, letters) = (&self.digits[n], plan(digit).bytes());
            for (here, there) in letters
                .clone()
                .zip(letters.rev())
                .filter(|pair| pair.0 != b' ')
            {
                digit.segments[usize::from(here - b'a')] = old.segments[usize::from(there - b'a')];
            }
            digit.dot.clear();
            digit.colon = n
                .checked_sub(1)
                .map_or(Vec::new(), |n| self.digits[n].colon.clone());
        }
        turned
    }

    pub fn leds_mut(&mut self) -> Vec<&mut Led> {
        let digits = self
            .digits
            .iter_mut()
            .flat_map(|d| [&mut d.segments, &mut d.dot, &mut d.colon]);
        digits
            .flatten()
            .chain(self.icons.iter_mut().map(|icon| &mut icon.0))
            .collect()
    }

    pub fn with_icon(mut self, led: Led, function: &str) -> Self {
        self.icons.push((led, function.into()));
        self
    }

    /// Reads the digits as a person would. Any other lit LED is listed after them.
    pub fn read(&self, lit: &Leds) -> String {
        let mut text = String::new();
        let mut others = lit.clone();
        for digit in &self.digits {
            let pattern = digit.pattern(lit);
            match GLYPHS.iter().find(|glyph| glyph.0 == pattern) {
                Some((_, glyph)) => text += glyph,
                None => write!(text, "[{pattern:x}]").unwrap(),
            }
            others.retain(|led| !digit.segments.contains(led));
            for (leds, mark) in [(&digit.dot, '.'), (&digit.colon, ':')] {
                if !leds.is_empty() && leds.iter().all(|led| lit.contains(led)) {
                    text.push(mark);
                    others.retain(|led| !leds.contains(led));
                }
            }
        }
        for led in others {
            match self.icons.iter().find(|icon| icon.0 == led) {
                Some((_, function)) => write!(text, " +{function}"),
                None => write!(text, " +{},{}", led.0, led.1),
            }
            .unwrap();
        }
        text
    }

    /// Returns the `digits` and `leds` nodes.
    pub fn nodes(&self) -> String {
        let mut text = String::from("digits {");
        for (n, digit) in self.digits.iter().enumerate() {
            write!(text, "digit@{n:x} {{ reg = <{n}>;").unwrap();
            for (name, leds) in [
                ("", &digit.segments),
                ("dot-", &digit.dot),
                ("colon-", &digit.colon),
            ] {
                let pairs: Vec<String> = leds.iter().map(|(g, s)| format!("<{g} {s}>")).collect();
                if !pairs.is_empty() {
                    write!(text, "{name}segments = {};", pairs.join(", ")).unwrap();
                }
            }
            text += "};\n";
        }
        text += "}; leds {";
        for (n, ((g, s), function)) in self.icons.iter().enumerate() {
            writeln!(
                text,
                "led@{n} {{ reg = <{g} {s}>; function = \"{function}\"; }};"
            )
            .unwrap();
        }
        text + "};"
    }

    /// Reads the wiring of a node in `/proc/device-tree`.
    pub fn of_node(node: &Path) -> Self {
        let is_enabled =
            |node: &Path| ["", "ok", "okay"].contains(&string(node, "status").as_str());
        let children = |name| {
            let entries = fs::read_dir(node.join(name)).into_iter().flatten();
            let mut nodes: Vec<_> = entries
                .map(|e| e.unwrap().path())
                .filter(|p| p.is_dir() && is_enabled(p) && is_enabled(&node.join(name)))
                .collect();
            nodes.sort_by_key(|node| cells(node, "reg"));
            nodes.into_iter()
        };
        let leds = |node: &Path, name| {
            cells(node, name)
                .chunks(2)
                .map(|c| (c[0], c[1]))
                .collect::<Vec<_>>()
        };
        if !node.join("digits").exists() && !node.join("leds").exists() {
            return Self::standard();
        }

        let digit = |node: std::path::PathBuf| Digit {
            segments: leds(&node, "segments"),
            dot: leds(&node, "dot-segments"),
            colon: leds(&node, "colon-segments"),
        };
        let icon = |node: std::path::PathBuf| {
            let number = cells(&node, "function-enumerator").pop();
            let suffix = number.map(|n| format!("-{n}")).unwrap_or_default();
            (leds(&node, "reg")[0], string(&node, "function") + &suffix)
        };
        Self {
            digits: children("digits").map(digit).collect(),
            icons: children("leds").map(icon).collect(),
        }
    }
}

/// Returns `leds` as a value for the `raw` file.
pub fn raw_words(leds: &Leds) -> String {
    let word = |grid| {
        leds.iter()
            .filter(|led| led.0 == grid)
            .fold(0, |word, led| word | 1 << led.1)
    };
    let grids = leds.last().map_or(0, |led| led.0 + 1);
    (0..grids)
        .map(|grid| format!("{:x} ", word(grid)))
        .collect::<Vec<_>>()
        .concat()
}

/// Returns the cells of a property, or none if it is missing.
pub fn cells(node: &Path, name: &str) -> Vec<u32> {
    let bytes = fs::read(node.join(name)).unwrap_or_default();
    bytes
        .chunks(4)
        .map(|cell| u32::from_be_bytes(cell.try_into().unwrap()))
        .collect()
}

/// Returns the first string of a property, or an empty one if it is missing.
pub fn string(node: &Path, name: &str) -> String {
    let text = fs::read_to_string(node.join(name)).unwrap_or_default();
    text.split('\0').next().unwrap().into()
}

// SPDX-License-Identifier: GPL-2.0

//! Parsing the part of the devicetree language that the ready overlays use.

use super::macros;
use crate::overlay::{Label, Value};
use anyhow::{bail, ensure, Context, Result};

pub struct Property {
    pub name: &'static str,
    pub value: Value,
    /// The comment at the end of its line.
    pub comment: Option<&'static str>,
}

/// A node, without its name.
#[derive(Default)]
pub struct Block {
    pub properties: Vec<Property>,
    pub children: Vec<(&'static str, Block)>,
}

/// The text that has not been parsed yet.
struct Parser(&'static str);

impl Parser {
    /// Takes `token` if it comes next.
    fn takes(&mut self, token: &str) -> bool {
        let rest = self.0.trim_start().strip_prefix(token);
        rest.inspect(|rest| self.0 = rest).is_some()
    }

    fn expect(&mut self, token: &str) -> Result<()> {
        ensure!(self.takes(token), "expected {token} before {:.20?}", self.0);
        Ok(())
    }

    /// Takes all up to `end`, and that too.
    fn until(&mut self, end: &str) -> Result<&'static str> {
        let (text, rest) = self
            .0
            .split_once(end)
            .with_context(|| format!("{end} is missing"))?;
        self.0 = rest;
        Ok(text)
    }

    /// Takes letters, digits and the characters of `marks`.
    fn word(&mut self, marks: &str) -> Result<&'static str> {
        let text = self.0.trim_start();
        self.0 = text.trim_start_matches(|c: char| c.is_ascii_alphanumeric() || marks.contains(c));
        ensure!(
            self.0.len() < text.len(),
            "expected a word before {text:.20?}"
        );
        Ok(&text[..text.len() - self.0.len()])
    }

    /// Takes a number, or a macro with its arguments.
    fn expression(&mut self) -> Result<Value> {
        let name = self.word("_")?;
        let arguments = match self.takes("(") {
            true => self.until(")")?.split(',').map(str::trim).collect(),
            false => Vec::new(),
        };
        macros::expand(name, &arguments).with_context(|| format!("{name} is not a known macro"))
    }

    /// Takes one of the parts that commas separate, and adds it to `value`.
    fn part(&mut self, value: &mut Value) -> Result<()> {
        if self.takes("\"") {
            return append(value, Value::Strings(vec![self.until("\"")?.into()]));
        }
        if !self.takes("<") {
            return append(value, self.expression()?);
        }
        while !self.takes(">") {
            let cell = match self.takes("&") {
                true => Value::Cells(Label::new(self.word("_")?), Vec::new()),
                false => self.expression()?,
            };
            append(value, cell)?;
        }
        Ok(())
    }

    fn property(&mut self, name: &'static str) -> Result<Property> {
        let (mut value, mut separator) = (Value::Flag, "=");
        while self.takes(separator) {
            self.part(&mut value)?;
            separator = ",";
        }
        self.expect(";")?;
        let comment = self.takes("/*").then(|| self.until("*/")).transpose()?;
        Ok(Property {
            name,
            value,
            comment: comment.map(str::trim),
        })
    }

    /// Takes the inside of a node, and its end.
    fn block(&mut self) -> Result<Block> {
        let mut block = Block::default();
        while !self.takes("};") {
            let name = self.word(",_@#-")?;
            match self.takes("{") {
                true => block.children.push((name, self.block()?)),
                false => block.properties.push(self.property(name)?),
            }
        }
        Ok(block)
    }
}

fn append(value: &mut Value, more: Value) -> Result<()> {
    match (value, more) {
        (value @ Value::Flag, more) => *value = more,
        (Value::Strings(all), Value::Strings(more)) => all.extend(more),
        (Value::Cells(_, all), Value::Cells(None, more)) => all.extend(more),
        _ => bail!("a value mixes strings, numbers and references"),
    }
    Ok(())
}

/// Returns the licence and the first paragraph of the opening comment, and the node that the overlay adds.
pub fn parse(text: &'static str) -> Result<(String, Block)> {
    let mut parser = Parser(text);
    let heading = format!("{}\n */\n\n", parser.until("\n *\n")?);
    parser.until("*/")?;
    parser.expect("/dts-v1/;")?;
    parser.expect("/plugin/;")?;
    while parser.takes("#include") {
        parser.until("\n")?;
    }
    for token in ["&{/}", "{", "display", "{"] {
        parser.expect(token)?;
    }
    let panel = parser.block()?;
    parser.expect("};")?;
    ensure!(
        parser.0.trim().is_empty(),
        "there is more than one panel's node"
    );
    Ok((heading, panel))
}

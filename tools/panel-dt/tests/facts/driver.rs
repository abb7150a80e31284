// SPDX-License-Identifier: GPL-2.0

//! The driver's table compiles only in a kernel, so this works its constants out from their source.

use crate::{agrees, originals, read};
use panel_dt::chips::{self, Chip};
use regex_lite::Regex;
use std::collections::{BTreeMap, BTreeSet};
use syn::{Expr, Item, Lit, Member};

#[derive(Clone, Default)]
struct Value {
    /// The name of a variant, or of a function that is not known here.
    name: String,
    number: u32,
    items: Vec<Value>,
    fields: BTreeMap<String, Value>,
}

fn number(number: u32) -> Value {
    Value {
        number,
        ..Value::default()
    }
}

fn record<const N: usize>(fields: [(&str, u32); N]) -> Value {
    let fields = fields
        .map(|(name, value)| (name.into(), number(value)))
        .into();
    Value {
        fields,
        ..Value::default()
    }
}

fn call(name: String, items: Vec<Value>) -> Value {
    let n = |index: usize| items[index].number;
    let keys = |rows, columns| record([("rows", rows), ("columns", columns), ("first_column", 0)]);
    match name.as_str() {
        "Some" => items[0].clone(),
        "seg" => number((n(0) - 1..n(1)).map(|bit| 1 << bit).sum()),
        "mode" => record([("grids", n(1)), ("segments", n(2))]),
        "only_mode" => record([("grids", n(0)), ("segments", n(1))]),
        "key_bitmap" => keys(items[1].items.len() as u32, n(0)),
        "key_codes" => keys(n(0), n(1)),
        _ => Value {
            name,
            ..Value::default()
        },
    }
}

fn field_name(member: &Member) -> String {
    match member {
        Member::Named(name) => name.to_string(),
        Member::Unnamed(position) => position.index.to_string(),
    }
}

struct Table(BTreeMap<String, Expr>);

impl Table {
    fn read() -> Self {
        let file = syn::parse_file(&read("drivers/auxdisplay/gn16xx/chip/table.rs")).unwrap();
        let constant = |item| match item {
            Item::Const(item) => Some((item.ident.to_string(), *item.expr)),
            _ => None,
        };
        Self(file.items.into_iter().filter_map(constant).collect())
    }

    fn value(&self, expression: &Expr) -> Value {
        match expression {
            Expr::Lit(syn::ExprLit {
                lit: Lit::Int(digits),
                ..
            }) => number(digits.base10_parse().unwrap()),
            Expr::Reference(inner) => self.value(&inner.expr),
            // The table has no other operator than `|`.
            Expr::Binary(both) => {
                number(self.value(&both.left).number | self.value(&both.right).number)
            }
            Expr::Field(field) => {
                self.value(&field.base).fields[&field_name(&field.member)].clone()
            }
            Expr::Array(array) => Value {
                items: array.elems.iter().map(|item| self.value(item)).collect(),
                ..Value::default()
            },
            Expr::Call(function) => call(
                self.value(&function.func).name,
                function.args.iter().map(|item| self.value(item)).collect(),
            ),
            Expr::Path(path) => {
                let name = path.path.segments.last().unwrap().ident.to_string();
                match self.0.get(&name) {
                    Some(constant) => self.value(constant),
                    None => Value {
                        name,
                        ..Value::default()
                    },
                }
            }
            Expr::Struct(literal) => {
                let mut value = literal
                    .rest
                    .as_ref()
                    .map_or(Value::default(), |rest| self.value(rest));
                for field in &literal.fields {
                    value
                        .fields
                        .insert(field_name(&field.member), self.value(&field.expr));
                }
                value
            }
            _ => Value::default(),
        }
    }
}

/// Whether it has STB, its modes, its rows, columns and first column of keys, and its brightest level.
type Facts = (bool, Vec<(u32, u16)>, [u32; 3], u32);

fn facts(chip: &Value) -> Facts {
    let get = |value: &Value, name: &str| value.fields.get(name).map_or(0, |field| field.number);
    let modes = chip.fields["modes"].items.iter();
    (
        chip.fields["bus"].name == "ThreeWire",
        modes
            .map(|mode| (get(mode, "grids"), get(mode, "segments") as u16))
            .collect(),
        ["rows", "columns", "first_column"].map(|name| get(&chip.fields["keys"], name)),
        get(chip, "max_brightness"),
    )
}

#[test]
fn the_table_in_chips_rs_agrees_with_the_driver() {
    let (table, root) = (Table::read(), read("drivers/auxdisplay/gn16xx/gn16xx.rs"));
    let row = Regex::new(r#"c"(.+)" => (\w+),"#).unwrap();
    let rows = row.captures_iter(&root).map(|found| found.extract().1);
    let mut drivers: BTreeMap<&str, Facts> = rows
        .map(|[compatible, name]| (compatible, facts(&table.value(&table.0[name]))))
        .collect();

    // The driver lists a clone only if it has another default clock.
    let listed = |chip: &&Chip| chip.original.is_none() || drivers.contains_key(chip.compatible);
    for chip in Vec::from_iter(chips::ALL.iter().filter(listed)) {
        let keys = [chip.keys.0, chip.keys.1, chip.first_key_column];
        let ours = (chip.has_stb, chip.modes.into(), keys, chip.max_brightness);
        assert_eq!(
            drivers.remove(chip.compatible),
            Some(ours),
            "{}",
            chip.compatible
        );
    }
    assert!(
        drivers.is_empty(),
        "tools/panel-dt/src/chips.rs lacks {drivers:?}"
    );
}

#[test]
fn the_driver_and_the_manual_name_the_same_chips_as_having_no_datasheet() {
    let (root, page) = (
        read("drivers/auxdisplay/gn16xx/gn16xx.rs"),
        read("Documentation/chips.md"),
    );
    let named = |text: &str| {
        let words = Vec::from_iter(text.split(|c: char| !c.is_alphanumeric()));
        originals()
            .map(|chip| chip.name())
            .filter(|name| words.contains(&&**name))
            .collect::<BTreeSet<_>>()
    };
    let sources = root.split("these datasheets").nth(1).unwrap();
    let (datasheets, others) = sources.split_once("The facts about").unwrap();
    let others = named(others.split_once("from other drivers").unwrap().0);
    agrees(
        "the opening comment of gn16xx.rs",
        &named(datasheets) | &others,
        originals().map(|chip| chip.name()).collect(),
    );

    let rows = page
        .lines()
        .filter(|row| row.contains("| Other drivers only") || row.contains("| The openvfd driver"));
    assert_eq!(
        others,
        rows.flat_map(|row| named(row.split('|').nth(1).unwrap()))
            .collect()
    );
}

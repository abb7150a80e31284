// SPDX-License-Identifier: GPL-2.0

//! What the unit tests share. They need no other program, so this stands in for `dtc`.

use crate::tree::MAGIC;
use anyhow::Result;
use regex_lite::Regex;

fn value(text: &str) -> Vec<u8> {
    let mut bytes = Vec::new();
    for part in Regex::new(r#"".*?"|<.*?>|\[.*?\]"#)
        .unwrap()
        .find_iter(text)
    {
        let (kind, inside) = part.as_str()[..part.len() - 1].split_at(1);
        let words = inside.split_whitespace();
        let cell = |word: &str| match word.strip_prefix("0x") {
            Some(digits) => u32::from_str_radix(digits, 16),
            None => word.parse(),
        };
        match kind {
            "<" => bytes.extend(words.flat_map(|word| cell(word).unwrap().to_be_bytes())),
            "[" => bytes.extend(words.map(|word| u8::from_str_radix(word, 16).unwrap())),
            _ => bytes.extend(inside.bytes().chain([0])),
        }
    }
    bytes
}

/// Compiles the inside of a root node. It takes no labels, so a phandle has to be a number.
pub fn compile(source: &str) -> Vec<u8> {
    let (mut nodes, mut names) = (Vec::new(), Vec::new());
    let mut add = |words: &[usize], bytes: &[u8]| {
        nodes.extend(words.iter().flat_map(|&word| (word as u32).to_be_bytes()));
        nodes.extend(bytes);
        nodes.resize(nodes.len().next_multiple_of(4), 0);
    };
    add(&[1], b"\0");
    let statement = Regex::new(r"\};|([^\s;]+) \{|([^\s;]+)( = [^;]*)?;").unwrap();
    for found in statement.captures_iter(source) {
        if let Some(node) = found.get(1) {
            add(&[1], format!("{}\0", node.as_str()).as_bytes());
        } else if let Some(property) = found.get(2) {
            let value = value(found.get(3).map_or("", |text| text.as_str()));
            add(&[3, value.len(), names.len()], &value);
            names.extend(property.as_str().bytes().chain([0]));
        } else {
            add(&[2], b"");
        }
    }
    add(&[2, 9], b"");

    // The header is followed by an empty list of reserved memory.
    let names_start = 56 + nodes.len();
    let header = [
        names_start + names.len(),
        56,
        names_start,
        40,
        17,
        16,
        0,
        names.len(),
        nodes.len(),
        0,
        0,
        0,
        0,
    ];
    let header = header
        .into_iter()
        .flat_map(|word| (word as u32).to_be_bytes());
    MAGIC
        .into_iter()
        .chain(header)
        .chain(nodes)
        .chain(names)
        .collect()
}

/// Asserts that `result` is an error that says each of `texts`.
#[track_caller]
pub fn fails<T>(result: Result<T>, texts: &[&str]) {
    let said = format!("{:#}", result.err().expect(texts[0]));
    assert!(
        texts.iter().all(|text| said.contains(text)),
        "expected {texts:?} in: {said}"
    );
}

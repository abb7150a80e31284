// SPDX-License-Identifier: GPL-2.0

use super::Node;
use crate::testing::{compile, fails};
use std::{fs, os::unix::fs::symlink};

const SOURCE: &str = r#"
    compatible = "a,board", "a,soc";
    __symbols__ { second = "/soc/pins@1"; first = "/soc/pins@1"; gone = "/none"; };
    soc { status = "disabled";
        pins@1 { phandle = <7>; reg = <1 2>; odd = [01 02 03]; flag; bank { status = "ok"; }; };
        old { linux,phandle = <8>; };
    };
    soc-too { };"#;

fn paths(nodes: Vec<Node>) -> Vec<String> {
    nodes.iter().map(Node::to_string).collect()
}

#[test]
fn a_blob_has_its_nodes_values_and_links() {
    let root = Node::from_blob(&compile(SOURCE)).unwrap();
    let (soc, pins) = (root.at("soc"), root.with_phandle(7).unwrap());
    assert_eq!(paths(soc.children()), ["/soc/old", "/soc/pins@1"]);
    assert_eq!(
        paths(soc.subtree()),
        ["/soc", "/soc/old", "/soc/pins@1", "/soc/pins@1/bank"]
    );
    assert!(root.at("none").subtree().is_empty());

    assert_eq!(root.strings("compatible"), ["a,board", "a,soc"]);
    assert!(root.is_compatible("a,soc") && !root.is_compatible("a,so"));
    assert_eq!(
        (pins.cells("reg"), pins.number("reg")),
        (vec![1, 2], Some(1))
    );
    assert_eq!(
        (pins.bytes("odd"), pins.number("odd")),
        (&[1, 2, 3][..], None)
    );
    assert!(pins.has("flag") && pins.at("bank").is_enabled() && !pins.is_active());

    assert_eq!(root.with_phandle(8).unwrap().name(), "old");
    assert_eq!((pins.label(), soc.label()), (Some("first".into()), None));
    assert!(root.with_label("second") == Some(pins) && root.with_label("gone").is_none());
}

/// A bootloader deletes a property by writing such words over it.
#[test]
fn words_that_say_nothing_are_skipped() {
    let mut bytes = compile("a; b;");
    bytes[64..76].copy_from_slice(&4_u32.to_be_bytes().repeat(3));
    let root = Node::from_blob(&bytes).unwrap();
    assert_eq!(Vec::from_iter(root.properties()), ["b"]);
}

#[test]
fn a_blob_that_is_cut_anywhere_is_refused() {
    let whole = compile(SOURCE);
    for size in 4..whole.len() {
        fails(Node::from_blob(&whole[..size]), &["cut short"]);
    }
}

#[test]
fn names_that_would_lead_elsewhere_or_fill_the_memory_are_refused() {
    let long = "a".repeat(513);
    let deep = "a { ".repeat(64) + &"};".repeat(64);
    for source in [
        "a { }; a { };",
        ".. { };",
        ". { };",
        "a/b { };",
        &format!("{long};"),
        &format!("{long} {{ }};"),
        &deep,
    ] {
        fails(Node::from_blob(&compile(source)), &["damaged"]);
    }
}

/// The reader may take a damaged blob or refuse it. What it takes has to be a tree.
#[test]
fn no_damage_makes_the_reader_panic() {
    let (whole, mut taken) = (compile(SOURCE), 0);
    for seed in 0..30_000 {
        let (mut random, mut bytes) = (fastrand::Rng::with_seed(seed), whole.clone());
        for _ in 0..random.u32(1..4) {
            let at = random.usize(..bytes.len() - 4);
            let words = [
                random.u32(..10),
                random.u32(..400),
                u32::MAX - random.u32(..9),
            ];
            let word = words[random.usize(..words.len())].to_be_bytes();
            match random.u32(..4) {
                0 => bytes[at] = random.u8(..),
                1 => bytes.copy_within(at..at + 4, random.usize(..whole.len() - 4)),
                _ => bytes[at & !3..][..4].copy_from_slice(&word),
            }
        }
        let Ok(root) = Node::from_blob(&bytes) else {
            continue;
        };
        let nodes = root.subtree();
        let children: usize = nodes.iter().map(|node| node.children().len()).sum();
        assert_eq!(children + 1, nodes.len(), "seed {seed}");
        taken += 1;
    }
    assert!((1000..29_000).contains(&taken), "{taken}");
}

#[test]
fn a_device_alone_has_nothing_of_the_rest_of_the_tree() {
    let top = tempfile::tempdir().unwrap();
    let path = |name: &str| top.path().join(name);
    fs::create_dir_all(path("panel/digits")).unwrap();
    for file in ["compatible", "panel/compatible", "panel/digits/status"] {
        fs::write(path(file), "okay\0").unwrap();
    }
    symlink("panel", path("of_node")).unwrap();

    let whole = Node::from_directory(top.path()).unwrap();
    assert_eq!(paths(whole.subtree()), ["/", "/panel", "/panel/digits"]);
    let alone = Node::of_device_alone(top.path(), &["status"]).unwrap();
    assert!(!alone.has("compatible"));
    assert_eq!(paths(alone.at("/").subtree()), ["/", "/digits"]);
    assert_eq!(alone.at("digits").strings("status"), ["okay"]);
}

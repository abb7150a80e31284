// SPDX-License-Identifier: GPL-2.0

use crate::{agrees, originals, read};
use panel_dt::{
    binding::{Kind, LISTS},
    chips::{self, Chip},
};
use std::collections::BTreeSet;
use yaml_rust2::{Yaml, YamlLoader};

fn binding(name: &str) -> Yaml {
    let text = read(&format!(
        "Documentation/devicetree/bindings/auxdisplay/{name}.yaml"
    ));
    YamlLoader::load_from_str(&text).unwrap().remove(0)
}

/// Returns the strings that a schema allows.
fn allowed(schema: &Yaml) -> Vec<&str> {
    let listed = schema["enum"].as_vec().into_iter().flatten();
    listed
        .chain([&schema["const"]])
        .filter_map(Yaml::as_str)
        .collect()
}

#[test]
fn it_has_every_chip_and_gives_each_clone_its_original() {
    let (binding, mut found) = (binding("gn,gn1628"), BTreeSet::new());
    for choice in binding["properties"]["compatible"]["oneOf"]
        .as_vec()
        .unwrap()
    {
        found.extend(allowed(choice).into_iter().map(|name| (name, None)));
        let original = choice["items"][1]["const"].as_str();
        found.extend(
            allowed(&choice["items"][0])
                .into_iter()
                .map(|name| (name, original)),
        );
    }
    let ours = chips::ALL
        .iter()
        .map(|chip| (chip.compatible, chip.original))
        .collect();
    agrees("the binding", found, ours);
}

/// Asserts that the rules whose `then` is of some kind are for exactly the chips that are `meant`.
#[track_caller]
fn rules_cover(is_of_kind: impl Fn(&Yaml) -> bool, meant: impl Fn(&Chip) -> bool) {
    let binding = binding("gn,gn1628");
    let rules = binding["allOf"]
        .as_vec()
        .unwrap()
        .iter()
        .filter(|rule| is_of_kind(&rule["then"]));
    let covered: BTreeSet<&str> = rules
        .flat_map(|rule| allowed(&rule["if"]["properties"]["compatible"]["contains"]))
        .collect();
    let meant = originals()
        .filter(|chip| meant(chip))
        .map(|chip| chip.compatible);
    agrees("the binding's condition", covered, meant.collect());
}

fn forbids(name: &str) -> impl Fn(&Yaml) -> bool + '_ {
    move |then| then["properties"][name] == Yaml::Boolean(false)
}

#[test]
fn it_forbids_stb_for_the_chips_with_two_wires() {
    rules_cover(forbids("stb-gpios"), |chip| !chip.has_stb);
}

#[test]
fn it_forbids_a_keymap_for_the_chips_without_keys() {
    rules_cover(forbids("linux,keymap"), |chip| chip.keys.0 == 0);
}

#[test]
fn it_limits_the_brightness_of_the_chips_with_fewer_levels() {
    for name in ["max-brightness", "default-brightness"] {
        for level in 1..8 {
            let limits =
                |then: &Yaml| then["properties"][name]["maximum"].as_i64() == Some(level.into());
            rules_cover(limits, |chip| chip.max_brightness == level);
        }
    }
}

#[test]
fn it_wants_digits_or_leds_for_the_chips_that_cannot_have_the_standard_panel() {
    let standard = Vec::from_iter((0..8).map(|segment| (3, segment)));
    rules_cover(
        |then| then["anyOf"].is_array(),
        |chip| chip.check_leds(&standard).is_err(),
    );
}

#[test]
fn doctor_knows_exactly_its_properties() {
    let (panel, bus) = (binding("gn,gn1628"), binding("gn,led-bus"));
    let digits = &panel["properties"]["digits"];
    let digit = digits["patternProperties"]
        .as_hash()
        .unwrap()
        .front()
        .unwrap()
        .1;
    for (schema, kind) in [
        (&panel, Kind::Panel),
        (&bus, Kind::Bus),
        (digits, Kind::List),
        (digit, Kind::Digit),
    ] {
        let names = schema["properties"]
            .as_hash()
            .unwrap()
            .keys()
            .filter_map(Yaml::as_str);
        let names = names.filter(|name| !LISTS.contains(name)).chain(["status"]);
        agrees(
            "the binding",
            BTreeSet::from_iter(names),
            kind.properties().iter().copied().collect(),
        );
    }
}

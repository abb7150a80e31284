// SPDX-License-Identifier: GPL-2.0

//! Finding the GPIO controllers of Allwinner, Rockchip and Raspberry Pi boards in a tree.

use crate::tree::Node;

/// The room that Allwinner and Rockchip give each bank of pins.
pub const BANK_SIZE: u32 = 32;

/// Each controller's compatible and number of pins. On a Raspberry Pi 5, the header is on the RP1.
const RASPBERRY_PI: [(&str, u32); 3] = [
    ("raspberrypi,rp1-gpio", 54),
    ("brcm,bcm2711-gpio", 58),
    ("brcm,bcm2835-gpio", 54),
];

/// The name of a Rockchip pin has one digit for its bank.
pub const ROCKCHIP_BANKS: u32 = 10;

/// A Rockchip bank has the groups A to D, each of this many pins.
pub const GROUP_SIZE: u32 = 8;

const ROCKCHIP: &str = "rockchip,gpio-bank";

pub fn controllers(root: &Node) -> impl Iterator<Item = Node> {
    let nodes = root.subtree().into_iter();
    nodes.filter(|node| node.has("gpio-controller"))
}

pub fn raspberry_pi(root: &Node) -> Option<Node> {
    RASPBERRY_PI
        .iter()
        .find_map(|(name, _)| controllers(root).find(|node| node.is_compatible(name)))
}

fn has_allwinner_compatible(node: &Node, suffix: &str) -> bool {
    let names = node.strings("compatible");
    names
        .iter()
        .any(|name| name.starts_with("allwinner,") && name.ends_with(suffix))
}

pub fn is_allwinner(controller: &Node) -> bool {
    has_allwinner_compatible(controller, "-pinctrl")
}

/// Returns the bank and the pin in it, which are an Allwinner pin's cells.
pub fn allwinner_cells(number: u32) -> Vec<u32> {
    vec![number / BANK_SIZE, number % BANK_SIZE]
}

/// Returns the letter of an Allwinner controller's first bank. The banks from L on have a
/// controller of their own.
pub fn first_allwinner_bank(controller: &Node) -> u8 {
    match has_allwinner_compatible(controller, "-r-pinctrl") {
        true => b'L',
        false => b'A',
    }
}

pub fn allwinner(root: &Node, first_bank: u8) -> Option<Node> {
    controllers(root).find(|node| is_allwinner(node) && first_allwinner_bank(node) == first_bank)
}

/// Returns the controller of a Rockchip bank, from the tree that `node` is in.
pub fn rockchip(node: &Node, bank: u32) -> Option<Node> {
    let name = format!("gpio{bank}");
    node.with_label(&name)
        .or_else(|| node.at("/aliases").follow(&name))
        .filter(|controller| controller.is_compatible(ROCKCHIP))
}

/// Returns the number of the Rockchip bank that `controller` is.
pub fn rockchip_bank(controller: &Node) -> Option<u32> {
    (0..ROCKCHIP_BANKS).find(|&bank| rockchip(controller, bank).as_ref() == Some(controller))
}

pub fn rockchip_name(bank: u32, number: u32) -> String {
    let group = char::from(b'A' + (number % BANK_SIZE / GROUP_SIZE) as u8);
    format!("GPIO{bank}_{group}{}", number % GROUP_SIZE)
}

/// Returns how many pins a controller has, if that is known.
pub fn pin_count(controller: &Node) -> Option<u32> {
    let mut known = RASPBERRY_PI.into_iter().chain([(ROCKCHIP, BANK_SIZE)]);
    let known = known.find(|(name, _)| controller.is_compatible(name));
    controller
        .number("ngpios")
        .or(known.map(|(_, count)| count))
}

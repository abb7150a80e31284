// SPDX-License-Identifier: GPL-2.0

//! The two pins of one of the processor's own I2C controllers.

use super::{soc, table};
use crate::tree::Node;

/// On some pins of these processors, the data line has the lower number.
const IRREGULAR_ALLWINNER: [&str; 3] = ["sun20i-d1", "sun8i-v3", "suniv"];

/// The names of the pins.
pub struct Lines {
    pub clock: String,
    pub data: String,
    /// Whether the devicetree says which is which. If not, this is the likelier way round.
    pub is_certain: bool,
}

fn lines([clock, data]: [String; 2], is_certain: bool) -> Lines {
    Lines {
        clock,
        data,
        is_certain,
    }
}

/// Each line can have a state of its own.
fn amlogic(settings: &[Node]) -> Option<Lines> {
    let all = table::amlogic_groups(&settings.first()?.parent()?);
    let groups = Vec::from_iter(settings.iter().flat_map(|node| node.strings("groups")));
    let pin = |words: &[&str]| {
        let group = groups
            .iter()
            .find(|group| group.split('_').any(|word| words.contains(&word)))?;
        let (pin, _) = all.iter().find(|(_, own)| own.contains(&group.as_str()))?;
        Some(pin.to_string())
    };
    Some(lines([pin(&["sck", "scl"])?, pin(&["sda"])?], true))
}

fn allwinner(setting: &Node) -> Option<Lines> {
    let controller = setting.ancestors().find(soc::is_allwinner)?;
    let mut pins: [String; 2] = setting.strings("pins").try_into().ok()?;
    pins.sort_by_key(|pin| (pin.len(), pin.clone()));
    let name = controller.strings("compatible").concat();
    let is_regular = !IRREGULAR_ALLWINNER.iter().any(|soc| name.contains(soc));
    Some(lines(pins, is_regular))
}

fn rockchip(setting: &Node) -> Option<Lines> {
    let cells: [u32; 8] = setting.cells("rockchip,pins").try_into().ok()?;
    let pins = [0, 4].map(|n| soc::rockchip_name(cells[n], cells[n + 1]));
    Some(lines(pins, false))
}

/// The clock is on the odd pin of each pair.
fn raspberry_pi(setting: &Node) -> Option<Lines> {
    let mut numbers = setting.cells("brcm,pins");
    let names = setting.strings("pins");
    let number = |name: &String| name.strip_prefix("gpio")?.parse::<u32>().ok();
    numbers.extend(names.iter().filter_map(number));
    numbers.sort_by_key(|number| number % 2 == 0);
    let numbers: [u32; 2] = numbers.try_into().ok()?;
    Some(lines(numbers.map(|number| format!("GPIO{number}")), true))
}

/// Returns the pins in the controller's usual state of the pin multiplexer.
pub fn lines_of(controller: &Node) -> Option<Lines> {
    let states = controller.cells("pinctrl-0").into_iter();
    let states = states.filter_map(|phandle| controller.with_phandle(phandle));
    let settings = Vec::from_iter(states.flat_map(|state| state.subtree()));
    let of_one = |node| allwinner(node).or(rockchip(node)).or(raspberry_pi(node));
    amlogic(&settings).or(settings.iter().find_map(of_one))
}

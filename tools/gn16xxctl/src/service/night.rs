// SPDX-License-Identifier: GPL-2.0

//! The job of dimming the panel at night.

use super::{
    config::{
        night::{Night, NightKeys, TimeOfDay},
        Config,
    },
    events::{next_tick, LONG_SLEEP},
    memory::Memory,
    watch::Watch,
    worker::Job,
};
use crate::panel::{Panel, Right};
use anyhow::Result;
use chrono::{DateTime, Local, Timelike};
use std::time::{Duration, SystemTime};

/// The kernel gives no notice when summer time begins or ends. In every time zone, that happens at
/// a whole quarter of an hour.
const QUARTER_HOUR: Duration = Duration::from_secs(15 * 60);

/// It changes the brightness only when the night begins and ends, so a user can set it in between.
pub struct Dimmer {
    panel: Panel,
    night: Option<NightKeys>,
    /// The level to go back to in the morning, and that of the night. It is `None` by day.
    levels: Option<[u8; 2]>,
    memory: Memory,
}

impl Dimmer {
    fn brightness(&self) -> Result<u8> {
        Ok(self.panel.get("brightness")?.parse()?)
    }

    fn dim(&mut self, night: u8) -> Result<()> {
        let day = self.brightness()?;
        self.memory.keep(&[&day.to_string(), &night.to_string()]);
        if day > night {
            self.panel.set("brightness", &night.to_string())?;
        }
        self.levels = Some([day, night]);
        Ok(())
    }

    fn brighten(&mut self) -> Result<()> {
        if let Some([day, night]) = self.levels {
            if day > night && self.brightness()? == night {
                self.panel.set("brightness", &day.to_string())?;
            }
            self.memory.forget();
        }
        self.levels = None;
        Ok(())
    }
}

impl Job for Dimmer {
    const RIGHT: Right = Right::Brightness;

    fn start(panel: &Panel, config: &Config) -> Result<Option<Self>> {
        let memory = Memory::new(panel, "night");
        let recalled = Vec::from_iter(memory.recall().iter().flat_map(|word| word.parse()));
        Ok(Some(Self {
            panel: panel.clone(),
            night: config.night.map(|Night(night)| night),
            levels: recalled.try_into().ok(),
            memory,
        }))
    }

    fn update(&mut self, _: &Watch) -> Result<SystemTime> {
        let now = SystemTime::now();
        let Some(night) = self.night else {
            // An earlier service may have had a night.
            return self.brighten().map(|()| now + LONG_SLEEP);
        };
        let local = DateTime::<Local>::from(now);
        let time = TimeOfDay(local.num_seconds_from_midnight());
        let (until_dusk, until_dawn) = (night.from.seconds_from(time), night.to.seconds_from(time));
        if until_dawn > until_dusk {
            self.brighten()?;
        } else if self
            .levels
            .is_none_or(|[_, level]| level != night.brightness)
        {
            // An earlier service may have dimmed the panel to another level.
            self.brighten()?;
            self.dim(night.brightness)?;
        }

        let this_second = now - Duration::from_nanos(local.nanosecond().into());
        let change = this_second + Duration::from_secs(until_dusk.min(until_dawn).into());
        Ok(change.min(next_tick(now, QUARTER_HOUR)))
    }

    fn stop(&mut self) {
        let _ = self.brighten();
    }
}

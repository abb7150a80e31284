// SPDX-License-Identifier: GPL-2.0

//! Measuring how long a released line takes to become high.

use super::{
    line::Line,
    speed::{RiseTime, CHIP_RISE_MULTIPLIER, LONGEST_FALL},
    stopwatch::Stopwatch,
};
use kernel::{prelude::*, time::Delta};

/// The rise time is measured this many times.
const SAMPLES: usize = 3;

/// A rising line is read without a pause for this long, and after that at intervals.
const BUSY_POLL: Delta = Delta::from_micros(100);
const POLL_INTERVAL: Delta = Delta::from_micros(25);

/// A line that is still low after this long is taken to have no pull-up.
const TIMEOUT: Delta = Delta::from_millis(1);

/// One measurement.
struct Sample {
    result: RiseTime,
    /// How long the whole measurement took, including the call that released the line.
    duration: Delta,
}

/// Measures a data line, and leaves it released.
///
/// This moves the line, so the caller must make sure that every chip ignores it meanwhile.
pub(super) fn of_dio(dio: &mut Line, stopwatch: &mut Stopwatch) -> Result<RiseTime> {
    best_of_samples(|| sample(dio, stopwatch))
}

/// The same for a clock line, each of whose pulses is given the time to reach the chips.
pub(super) fn of_clk(clk: &mut Line, stopwatch: &mut Stopwatch) -> Result<RiseTime> {
    best_of_samples(|| {
        let sample = sample(clk, stopwatch)?;
        if let Some(sample) = &sample {
            stopwatch.wait(sample.duration * CHIP_RISE_MULTIPLIER);
        }
        Ok(sample)
    })
}

fn best_of_samples(mut take_sample: impl FnMut() -> Result<Option<Sample>>) -> Result<RiseTime> {
    // An interrupt can make a result too long or too short, but it always makes the whole
    // measurement longer. So the quickest measurement is the one to trust.
    let mut best: Option<Sample> = None;
    for _ in 0..SAMPLES {
        let Some(sample) = take_sample()? else {
            break;
        };
        if best
            .as_ref()
            .is_none_or(|best| sample.duration < best.duration)
        {
            best = Some(sample);
        }
    }
    Ok(best.map_or(RiseTime::Unknown, |best| best.result))
}

/// Returns `None` if the line does not rise, or if the stopwatch cannot measure.
fn sample(line: &mut Line, stopwatch: &mut Stopwatch) -> Result<Option<Sample>> {
    if !stopwatch.can_measure() {
        return line.release().map(|()| None);
    }
    line.set(false)?;
    stopwatch.wait(LONGEST_FALL);

    let started_at = stopwatch.now();
    line.release()?;
    let released_at = stopwatch.now();

    let mut is_first_read = true;
    loop {
        let waited = stopwatch.now() - released_at;
        if line.get()? {
            break;
        } else if waited >= TIMEOUT {
            return Ok(None);
        } else if waited >= BUSY_POLL {
            stopwatch.wait(POLL_INTERVAL);
        }
        is_first_read = false;
    }

    let high_at = stopwatch.after(stopwatch.now(), Delta::ZERO);
    Ok(Some(Sample {
        result: match is_first_read {
            true => RiseTime::WithinOneRead(high_at - released_at),
            false => RiseTime::Measured(high_at - released_at),
        },
        duration: high_at - started_at,
    }))
}

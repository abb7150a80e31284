// SPDX-License-Identifier: GPL-2.0

//! Measuring how long a released line takes to become high.
//!
//! The line is read over and over, without a sleep, because a sleep can end much too late. The task
//! can still be preempted, or sleep within a GPIO call. A measurement that this has disturbed is
//! thrown away.

use super::{
    line::Line,
    speed::{RiseTime, CHIP_RISE_MULTIPLIER, LONGEST_FALL},
    stopwatch::Stopwatch,
};
use kernel::{prelude::*, time::Delta};

/// The rise time is measured this many times.
const SAMPLES: usize = 3;

/// A line that is still low after this long is taken to have no pull-up.
const TIMEOUT: Delta = Delta::from_millis(1);

/// A line rises during the last two reads. They count as late if they take longer than this many of
/// the quickest read, and an interrupt.
const READS_IN_TIME: i64 = 4;
const INTERRUPT: Delta = Delta::from_micros(20);

/// Every read may be late, the quickest too. So two reads that take longer than this always are.
const ALWAYS_LATE: Delta = Delta::from_millis(2);

/// One measurement.
#[derive(Clone, Copy)]
struct Sample {
    /// `None` if the line was seen to be high too late to say when it rose.
    result: Option<RiseTime>,
    /// How long the call that released the line took.
    release: Delta,
    /// How long the whole measurement took, including that call.
    duration: Delta,
}

/// Measures a data line, and leaves it released. Returns `None` if every attempt was disturbed.
///
/// This moves the line, so the caller must make sure that every chip ignores it meanwhile.
pub(super) fn of_dio(dio: &mut Line, stopwatch: &mut Stopwatch) -> Result<Option<RiseTime>> {
    best_of_samples(|| sample(dio, stopwatch))
}

/// The same for a clock line, each of whose pulses is given the time to reach the chips.
pub(super) fn of_clk(clk: &mut Line, stopwatch: &mut Stopwatch) -> Result<Option<RiseTime>> {
    best_of_samples(|| {
        let sample = sample(clk, stopwatch)?;
        if let Some(sample) = &sample {
            stopwatch.wait(sample.duration.min(TIMEOUT) * CHIP_RISE_MULTIPLIER);
        }
        Ok(sample)
    })
}

fn best_of_samples(
    mut take_sample: impl FnMut() -> Result<Option<Sample>>,
) -> Result<Option<RiseTime>> {
    let mut samples = [None; SAMPLES];
    for place in &mut samples {
        *place = take_sample()?;
        if place.is_none() {
            return Ok(best(&samples).or(Some(RiseTime::Unknown)));
        }
    }
    Ok(best(&samples))
}

/// Returns the result of the measurement that was disturbed least.
fn best(samples: &[Option<Sample>]) -> Option<RiseTime> {
    let samples = samples.iter().flatten();
    let quickest_release = samples.clone().map(|sample| sample.release).min()?;

    // The line goes on rising if the call that released it returns late, which makes the result too
    // short. An interrupt at any other moment can only make the whole measurement longer.
    samples
        .filter(|sample| sample.release <= quickest_release * 2 && sample.result.is_some())
        .min_by_key(|sample| sample.duration)?
        .result
}

/// Returns `None` if the line does not rise, or if the stopwatch cannot measure.
fn sample(line: &mut Line, stopwatch: &mut Stopwatch) -> Result<Option<Sample>> {
    if !stopwatch.can_measure() {
        return line.release().map(|()| None);
    }
    line.set(false)?;
    // This read waits for a posted write, and shows how long a read takes.
    let low_at = stopwatch.now();
    line.get()?;
    let mut quickest_read = stopwatch.now() - low_at;
    stopwatch.wait(LONGEST_FALL);

    let started_at = stopwatch.now();
    line.release()?;
    let released_at = stopwatch.now();

    // The start of the last read that found the line low.
    let mut last_low_at = None;
    let mut read_at = released_at;
    while !line.get()? {
        if read_at - released_at >= TIMEOUT {
            return Ok(None);
        }
        let now = stopwatch.now();
        quickest_read = quickest_read.min(now - read_at);
        (last_low_at, read_at) = (Some(read_at), now);
    }

    let now = stopwatch.now();
    let in_time = (quickest_read * READS_IN_TIME + INTERRUPT).min(ALWAYS_LATE);
    let is_late = now - last_low_at.unwrap_or(released_at) > in_time;
    let high_at = stopwatch.after(now, Delta::ZERO);
    let result = match last_low_at {
        None => RiseTime::WithinOneRead(high_at - released_at),
        Some(_) => RiseTime::Measured(high_at - released_at),
    };
    Ok(Some(Sample {
        result: (!is_late).then_some(result),
        release: released_at - started_at,
        duration: high_at - started_at,
    }))
}

// SPDX-License-Identifier: GPL-2.0

//! What the digits show: the message, of which some digits may blink, or else an alert.
//!
//! An *alert* is a text that hides the message for a time. The two are kept apart, so a write to
//! either never loses the other. The line display core has whichever of them is visible.

use super::painter::Painter;
use crate::{
    panel::{digit::DigitSet, text::Layout},
    sys::linedisp::{File, LineDisplay},
};
use core::mem;
use kernel::{
    prelude::*,
    sync::Arc,
    time::{Delta, Instant, Monotonic},
};

/// A blinking digit is lit for this long, and then dark for as long.
const BLINK_PHASE_MS: u32 = 500;

/// The time to wait if there was no memory to show the message again after an alert.
const RETRY: Delta = Delta::from_millis(100);

struct Alert {
    text: KVec<u8>,
    end: Instant<Monotonic>,
}

/// A method that fails has changed nothing. After one that succeeds, [`Self::advance`] is due.
pub(super) struct Screen {
    pub(super) line_display: LineDisplay<Painter>,
    pub(super) painter: Arc<Painter>,
    /// Room for laying out the next text. Allocating it each time would be slower than that.
    layout: Layout,
    /// The message as the user wrote it.
    message: KVec<u8>,
    alert: Option<Alert>,
    blinking: DigitSet,
    /// The start of a lit phase of the blink.
    lit_since: Instant<Monotonic>,
    /// Whether the driver is about to stop. A new alert or blink would never end, and is ignored.
    is_final: bool,
}

impl Screen {
    pub(super) fn new(line_display: LineDisplay<Painter>, painter: Arc<Painter>) -> Self {
        Self {
            line_display,
            painter,
            layout: Layout::default(),
            message: KVec::new(),
            alert: None,
            blinking: DigitSet::default(),
            lit_since: Instant::now(),
            is_final: false,
        }
    }

    pub(super) fn message(&self) -> &[u8] {
        &self.message
    }

    /// Returns the alert's text, which is empty if there is no alert.
    pub(super) fn alert(&self) -> &[u8] {
        self.alert.as_ref().map_or(&[], |alert| &alert.text)
    }

    pub(super) fn blinking(&self) -> DigitSet {
        self.blinking
    }

    pub(super) fn set_message(&mut self, text: &[u8]) -> Result {
        let growth = text.len().saturating_sub(self.message.len());
        self.message.reserve(growth, GFP_KERNEL)?;
        if self.alert.is_none() {
            self.layout.set(text, &self.painter.digits)?;
            self.show_layout()?;
        }
        self.message.clear();
        Ok(self.message.extend_from_slice(text, GFP_KERNEL)?)
    }

    pub(super) fn set_alert(&mut self, new: &[u8], duration: Delta) -> Result {
        if self.is_final {
            return Ok(());
        }
        let end = Instant::now() + duration;
        if let Some(alert) = self.alert.as_mut().filter(|alert| *alert.text == *new) {
            alert.end = end;
            return Ok(());
        }
        let mut text = KVec::new();
        text.extend_from_slice(new, GFP_KERNEL)?;
        self.layout.set(new, &self.painter.digits)?;
        self.show_layout()?;
        self.alert = Some(Alert { text, end });
        Ok(())
    }

    pub(super) fn end_alert(&mut self) -> Result {
        if self.alert.is_some() {
            self.layout.set(&self.message, &self.painter.digits)?;
            self.show_layout()?;
            self.alert = None;
        }
        Ok(())
    }

    pub(super) fn set_blinking(&mut self, digits: DigitSet) {
        if !self.is_final {
            self.blinking = digits;
            self.lit_since = Instant::now();
        }
    }

    /// Shows only the message from now on, with all digits lit.
    pub(super) fn make_final(&mut self) {
        self.set_blinking(DigitSet::default());
        self.is_final = true;
        // This fails only for lack of memory, and the alert then stays.
        let _ = self.end_alert();
    }

    /// Does what is due, and returns the time until more is, unless nothing ever will be.
    pub(super) fn advance(&mut self) -> Option<Delta> {
        if let Some(alert) = &self.alert {
            let rest = alert.end - Instant::now();
            if rest > Delta::ZERO {
                return Some(rest);
            }
            if self.end_alert().is_err() {
                return Some(RETRY);
            }
        }

        // A number of milliseconds wraps around after 49 days, which shortens one phase.
        let ms = self.lit_since.elapsed().as_millis() as u32;
        let is_lit = (ms / BLINK_PHASE_MS) & 1 == 0;
        let dark = (!is_lit).then_some(self.blinking);
        self.painter.set_dark(dark.unwrap_or_default());

        let rest = Delta::from_millis((BLINK_PHASE_MS - ms % BLINK_PHASE_MS).into());
        (!self.blinking.is_empty()).then_some(rest)
    }

    /// Shows the text that has just been laid out, from its start and with all digits lit.
    fn show_layout(&mut self) -> Result {
        let (painter, layout) = (&self.painter, &mut self.layout);
        let old_details = painter.take_details();
        if let Err(error) = self.line_display.store(File::Message, &layout.characters) {
            painter.set_details(old_details);
            // If this fails too, the first error is still the one to report.
            let _ = self.line_display.resume_scrolling();
            return Err(error);
        }
        if !self.blinking.is_empty() {
            painter.set_dark(DigitSet::default());
            self.lit_since = Instant::now();
        }
        // The list of old details becomes the room for the next layout.
        let details = mem::replace(&mut layout.details, old_details.unwrap_or_default());
        painter.set_details(Some(details));
        Ok(())
    }
}

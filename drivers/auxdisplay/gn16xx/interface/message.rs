// SPDX-License-Identifier: GPL-2.0

//! The files for text: `message`, `num_chars`, `scroll_step_ms` and the character map.
//!
//! The kernel's line display core scrolls the text and owns the map, and it has files of these
//! names. The panel's files replace them for two reasons: the core has no lock of its own,
//! and a text has to be laid out by [`crate::panel::text`] before the core sees it.

use super::painter::Painter;
use crate::{
    controller::Controller,
    panel::{
        digit::{Digit, DigitKind},
        text::{self, Layout},
    },
    sys::{
        linedisp::{File, LineDisplay, MapKind},
        sysfs::{Attribute, Files, Page},
    },
};
use core::mem;
use kernel::{
    device::{Bound, Device},
    new_mutex,
    prelude::*,
    sync::{Arc, Mutex},
};

struct State {
    line_display: LineDisplay<Painter>,
    /// The message as the user wrote it. The core has only its glyphs.
    written: KVec<u8>,
    /// Room for laying out the next message. Allocating it each time would be slower than that.
    layout: Layout,
}

/// The text of a panel that has digits.
#[pin_data]
pub(super) struct Message {
    painter: Arc<Painter>,
    #[pin]
    state: Mutex<State>,
}

impl Message {
    /// Adds the files for text to `files`, unless there are no digits. The files own the `Message`.
    ///
    /// The first text is `boot_message`, or else the one that the core is configured with.
    pub(super) fn add_files(
        dev: &Device<Bound>,
        controller: &Arc<Controller>,
        digits: KVec<Digit>,
        boot_message: Option<&CStr>,
        files: &mut Files,
    ) -> Result {
        let Some(kind) = digits.first().map(Digit::kind) else {
            return Ok(());
        };
        let (map_kind, map_file) = match kind {
            DigitKind::Seven => (MapKind::Seg7, &MAP_SEG7),
            DigitKind::Fourteen => (MapKind::Seg14, &MAP_SEG14),
        };
        let painter = Painter::new(controller, digits, kind)?;
        let line_display = LineDisplay::new(dev, painter.digits.len(), map_kind, painter.clone())?;
        painter.load_font(&line_display);

        let mut first_text = KVec::new();
        let text = boot_message.map_or(line_display.message(), CStr::to_bytes);
        first_text.extend_from_slice(text, GFP_KERNEL)?;

        let (written, layout) = Default::default();
        let this = pin_init!(Self {
            painter,
            state <- new_mutex!(State { line_display, written, layout }),
        });
        let this = Arc::pin_init(this, GFP_KERNEL)?;
        this.store_message(&first_text)?;

        files.add(&this, &FILES)?;
        files.add(&this, map_file)
    }

    fn show_message(self: &Arc<Self>, page: &mut Page<'_>) -> Result {
        page.put(&self.state.lock().written)?;
        page.put(b"\n")
    }

    fn store_message(self: &Arc<Self>, input: &[u8]) -> Result {
        let new = text::trim(input)?;
        let State {
            line_display,
            written,
            layout,
        } = &mut *self.state.lock();

        // Allocate first, so that a lack of memory leaves the old message as it is.
        layout.set(new, &self.painter.digits)?;
        written.reserve(new.len().saturating_sub(written.len()), GFP_KERNEL)?;

        let old_marks = self.painter.take_marks();
        if let Err(error) = line_display.store(File::Message, &layout.glyphs) {
            self.painter.set_marks(old_marks);
            // If this fails too, the first error is still the one to report.
            let _ = line_display.resume_scrolling();
            return Err(error);
        }
        // The list of old marks becomes the room for the next layout.
        let marks = mem::replace(&mut layout.marks, old_marks.unwrap_or_default());
        self.painter.set_marks(Some(marks));

        written.clear();
        Ok(written.extend_from_slice(new, GFP_KERNEL)?)
    }

    fn store_map(self: &Arc<Self>, written: &[u8]) -> Result {
        let line_display = &mut self.state.lock().line_display;
        line_display.store(File::Map, written)?;
        self.painter.load_font(line_display);
        Ok(())
    }
}

static FILES: [Attribute<Message>; 3] = [
    Attribute {
        name: c"message",
        show: Message::show_message,
        store: Some(Message::store_message),
    },
    Attribute {
        name: c"num_chars",
        show: |this, page| this.state.lock().line_display.show(File::NumChars, page),
        store: None,
    },
    Attribute {
        name: c"scroll_step_ms",
        show: |this, page| {
            this.state
                .lock()
                .line_display
                .show(File::ScrollStepMs, page)
        },
        store: Some(|this, written| {
            this.state
                .lock()
                .line_display
                .store(File::ScrollStepMs, written)
        }),
    },
];

static MAP_SEG7: [Attribute<Message>; 1] = [map_file(c"map_seg7")];
static MAP_SEG14: [Attribute<Message>; 1] = [map_file(c"map_seg14")];

const fn map_file(name: &'static CStr) -> Attribute<Message> {
    Attribute {
        name,
        show: |this, page| this.state.lock().line_display.show(File::Map, page),
        store: Some(Message::store_map),
    }
}

// SPDX-License-Identifier: GPL-2.0

//! Drawing the characters that the kernel's line display core asks for.
//!
//! The core knows only the glyphs of a text. Its marks, which are the dots and colons, are kept
//! here and put back at each scroll step. [`crate::panel::text`] explains both terms.

use crate::{
    controller::Controller,
    panel::{
        digit::{Digit, DigitKind, MAX_DIGITS},
        font::Font,
        text::Mark,
    },
    sys::linedisp::{self, LineDisplay},
};
use kernel::{
    prelude::*,
    sync::{new_spinlock_irq, Arc, SpinLockIrq},
};

/// The marks of a whole text, with one entry for each glyph.
type Marks = KVec<Option<Mark>>;

/// Everything that decides what the digits show.
struct View {
    font: Font,
    /// The glyphs that are visible now.
    glyphs: [u8; MAX_DIGITS],
    /// The position of the first visible glyph in the text.
    scroll_position: usize,
    /// `None` while the text is being replaced. Nothing is drawn then, so that the new glyphs never
    /// appear with the old marks.
    marks: Option<Marks>,
}

#[pin_data]
pub(super) struct Painter {
    controller: Arc<Controller>,
    pub(super) digits: KVec<Digit>,
    /// The core's scroll timer takes this lock, so it cannot be a mutex.
    #[pin]
    view: SpinLockIrq<View>,
}

impl Painter {
    /// Makes a painter that draws nothing until it is given marks.
    pub(super) fn new(
        controller: &Arc<Controller>,
        digits: KVec<Digit>,
        kind: DigitKind,
    ) -> Result<Arc<Self>> {
        let view = View {
            font: Font {
                kind,
                map: [0; 128],
            },
            glyphs: [0; MAX_DIGITS],
            scroll_position: 0,
            marks: None,
        };
        let this = pin_init!(Self {
            controller: controller.clone(),
            digits,
            view <- new_spinlock_irq!(view),
        });
        Arc::pin_init(this, GFP_KERNEL)
    }

    /// Takes the marks away, which stops the drawing until [`Self::set_marks`] is called.
    pub(super) fn take_marks(&self) -> Option<Marks> {
        self.view.lock().marks.take()
    }

    pub(super) fn set_marks(&self, marks: Option<Marks>) {
        let view = &mut *self.view.lock();
        view.marks = marks;
        self.draw(view);
    }

    /// Copies the core's character map, and draws with it from now on.
    pub(super) fn load_font(&self, core: &LineDisplay<Self>) {
        let view = &mut *self.view.lock();
        core.copy_map(&mut view.font.map);
        self.draw(view);
    }

    fn draw(&self, view: &View) {
        if let Some(marks) = &view.marks {
            let (font, glyphs) = (&view.font, &view.glyphs);
            let image = font.draw(&self.digits, glyphs, marks, view.scroll_position);
            self.controller.set_text(image);
        }
    }
}

impl linedisp::Operations for Painter {
    fn update(&self, glyphs: &[u8], scroll_position: usize) {
        let view = &mut *self.view.lock();
        for (slot, &glyph) in view.glyphs.iter_mut().zip(glyphs) {
            *slot = glyph;
        }
        view.scroll_position = scroll_position;
        self.draw(view);
    }
}

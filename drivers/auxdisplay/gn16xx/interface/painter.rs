// SPDX-License-Identifier: GPL-2.0

//! Drawing the characters that the kernel's line display core asks for.
//!
//! The core knows only one byte for each digit of a text. The details, which are its dots, colons
//! and shapes, are kept here and put back at each scroll step. See [`crate::panel::text`].

use crate::{
    controller::Controller,
    panel::{
        digit::{Digit, DigitKind, DigitSet, MAX_DIGITS},
        font::Font,
        text::Detail,
    },
    sys::linedisp::{self, LineDisplay},
};
use kernel::{
    prelude::*,
    sync::{new_spinlock_irq, Arc, SpinLockIrq},
};

/// The details of a whole text, with one entry for each character that the core has.
type Details = KVec<Detail>;

/// Everything that decides what the digits show.
struct View {
    font: Font,
    /// The characters that are visible now.
    characters: [u8; MAX_DIGITS],
    /// The position of the first visible character in the text.
    scroll_position: usize,
    /// `None` while the text is being replaced. Nothing is drawn then, so that the new characters
    /// never appear with the old details.
    details: Option<Details>,
    /// The digits that are in the dark half of a blink.
    dark: DigitSet,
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
    /// Makes a painter that draws nothing until it is given details.
    #[inline(never)]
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
            characters: [0; MAX_DIGITS],
            scroll_position: 0,
            details: None,
            dark: DigitSet::default(),
        };
        let this = pin_init!(Self {
            controller: controller.clone(),
            digits,
            view <- new_spinlock_irq!(view),
        });
        Arc::pin_init(this, GFP_KERNEL)
    }

    /// Takes the details away, which stops the drawing until [`Self::set_details`] is called.
    pub(super) fn take_details(&self) -> Option<Details> {
        self.view.lock().details.take()
    }

    pub(super) fn set_details(&self, details: Option<Details>) {
        let view = &mut *self.view.lock();
        view.details = details;
        self.draw(view);
    }

    pub(super) fn set_dark(&self, dark: DigitSet) {
        let view = &mut *self.view.lock();
        view.dark = dark;
        self.draw(view);
    }

    /// Copies the core's character map, and draws with it from now on.
    pub(super) fn load_font(&self, core: &LineDisplay<Self>) {
        let view = &mut *self.view.lock();
        core.copy_map(&mut view.font.map);
        self.draw(view);
    }

    fn draw(&self, view: &View) {
        if let Some(details) = &view.details {
            let (font, position) = (&view.font, view.scroll_position);
            let image = font.draw(&self.digits, &view.characters, details, position, view.dark);
            self.controller.set_text(image);
        }
    }
}

impl linedisp::Operations for Painter {
    fn update(&self, characters: &[u8], scroll_position: usize) {
        let view = &mut *self.view.lock();
        for (slot, &character) in view.characters.iter_mut().zip(characters) {
            *slot = character;
        }
        view.scroll_position = scroll_position;
        self.draw(view);
    }
}

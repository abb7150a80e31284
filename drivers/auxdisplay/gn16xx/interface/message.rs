// SPDX-License-Identifier: GPL-2.0

//! The files for text: `message`, `alert`, `blink`, `num_chars`, `scroll_step_ms` and the map.
//!
//! The kernel's line display core scrolls the text and owns the character map, and it has files for
//! those. The panel's files replace them for two reasons: the core has no lock of its own, and a
//! text has to be laid out by [`crate::panel::text`] before the core sees it.

use super::{painter::Painter, parse, screen::Screen};
use crate::{
    controller::Controller,
    panel::{
        digit::{Digit, DigitKind},
        text,
    },
    sys::{
        linedisp::{File, LineDisplay, MapKind},
        sysfs::{Access, Attribute, Files, Page},
        work::Cancel,
    },
};
use kernel::{
    device::{Bound, Device},
    fmt::Write,
    impl_has_delayed_work, new_delayed_work, new_mutex,
    prelude::*,
    sync::{Arc, Mutex},
    time::{msecs_to_jiffies, Delta},
    workqueue::{self, DelayedWork, WorkItem},
};

/// The longest time for which the timer is set. It fits the kernel's timers at any tick rate.
const MAX_WAIT_MS: u32 = 60 * 60 * 1000;

/// The kernel's timers can be an eighth late. So a wait that is longer than this is made that much
/// shorter, and what is left of it is waited for afterwards.
const MAX_EXACT_WAIT_MS: u32 = 100;

/// The text of a panel that has digits.
#[pin_data]
pub(super) struct Message {
    #[pin]
    screen: Mutex<Screen>,
    /// Ends an alert, and changes the phase of a blink. It is queued only while there is one.
    #[pin]
    timer: DelayedWork<Self>,
}

impl_has_delayed_work! {
    impl HasDelayedWork<Self> for Message { self.timer }
}

impl WorkItem for Message {
    type Pointer = Arc<Self>;

    fn run(this: Arc<Self>) {
        this.advance(&mut this.screen.lock());
    }
}

/// Stops a [`Message`]'s timer permanently when it is dropped.
pub(super) struct TimerGuard(Arc<Message>);

impl TimerGuard {
    /// Ends what the timer is for, at once and for good.
    pub(super) fn end_alert_and_blink(&self) {
        let screen = &mut *self.0.screen.lock();
        screen.make_final();
        self.0.advance(screen);
    }
}

impl Drop for TimerGuard {
    fn drop(&mut self) {
        Message::disable_sync(&self.0);
    }
}

impl Message {
    /// Adds the files for text to `files`, unless there are no digits.
    ///
    /// The first text is `boot_message`, or else the one that the core is configured with.
    pub(super) fn add_files(
        dev: &Device<Bound>,
        controller: &Arc<Controller>,
        digits: KVec<Digit>,
        boot_message: Option<&CStr>,
        files: &mut Files,
    ) -> Result<Option<TimerGuard>> {
        let Some(kind) = digits.first().map(Digit::kind) else {
            return Ok(None);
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

        let this = pin_init!(Self {
            screen <- new_mutex!(Screen::new(line_display, painter)),
            timer <- new_delayed_work!("gn16xx::message"),
        });
        let this = Arc::pin_init(this, GFP_KERNEL)?;
        this.store_message(&first_text)?;

        files.add(&this, &FILES)?;
        files.add(&this, map_file)?;
        Ok(Some(TimerGuard(this)))
    }

    /// Brings the screen up to date, and sets the timer for its next change.
    fn advance(self: &Arc<Self>, screen: &mut Screen) {
        Self::cancel(self);
        let Some(wait) = screen.advance() else {
            return;
        };
        let ms = match u32::try_from(wait.as_millis_ceil()).unwrap_or(u32::MAX) {
            ms @ ..=MAX_EXACT_WAIT_MS => ms,
            ms => (ms - ms / 8).min(MAX_WAIT_MS),
        };
        // This fails only once the timer has been disabled.
        let _ = workqueue::system_freezable().enqueue_delayed(self.clone(), msecs_to_jiffies(ms));
    }

    fn show_message(self: &Arc<Self>, page: &mut Page<'_>) -> Result {
        page.put(self.screen.lock().message())?;
        page.put(b"\n")
    }

    fn store_message(self: &Arc<Self>, written: &[u8]) -> Result {
        let screen = &mut *self.screen.lock();
        screen.set_message(text::trim(written)?)?;
        if !screen.blinking().is_empty() {
            self.advance(screen);
        }
        Ok(())
    }

    fn show_alert(self: &Arc<Self>, page: &mut Page<'_>) -> Result {
        page.put(self.screen.lock().alert())?;
        page.put(b"\n")
    }

    fn store_alert(self: &Arc<Self>, written: &[u8]) -> Result {
        let screen = &mut *self.screen.lock();
        match parse::alert(written)? {
            (0, _) => screen.end_alert()?,
            (ms, text) => screen.set_alert(text, Delta::from_millis(ms.into()))?,
        }
        self.advance(screen);
        Ok(())
    }

    fn show_blink(self: &Arc<Self>, page: &mut Page<'_>) -> Result {
        let digits = self.screen.lock().blinking();
        Ok(page.write_fmt(fmt!("{digits}\n"))?)
    }

    fn store_blink(self: &Arc<Self>, written: &[u8]) -> Result {
        let screen = &mut *self.screen.lock();
        screen.set_blinking(parse::digit_list(written, screen.painter.digits.len())?);
        self.advance(screen);
        Ok(())
    }

    fn show_core_file(&self, file: File, page: &mut Page<'_>) -> Result {
        self.screen.lock().line_display.show(file, page)
    }

    fn store_scroll_step(self: &Arc<Self>, written: &[u8]) -> Result {
        let line_display = &mut self.screen.lock().line_display;
        line_display.store(File::ScrollStepMs, written)
    }

    fn store_map(self: &Arc<Self>, written: &[u8]) -> Result {
        let screen = &mut *self.screen.lock();
        screen.line_display.store(File::Map, written)?;
        screen.painter.load_font(&screen.line_display);
        Ok(())
    }
}

static FILES: [Attribute<Message>; 5] = [
    Attribute {
        name: c"message",
        show: Message::show_message,
        access: Access::Writable(Message::store_message),
    },
    Attribute {
        name: c"alert",
        show: Message::show_alert,
        access: Access::Private(Message::store_alert),
    },
    Attribute {
        name: c"blink",
        show: Message::show_blink,
        access: Access::Writable(Message::store_blink),
    },
    Attribute {
        name: c"num_chars",
        show: |this, page| this.show_core_file(File::NumChars, page),
        access: Access::ReadOnly,
    },
    Attribute {
        name: c"scroll_step_ms",
        show: |this, page| this.show_core_file(File::ScrollStepMs, page),
        access: Access::Writable(Message::store_scroll_step),
    },
];

static MAP_SEG7: [Attribute<Message>; 1] = [map_file(c"map_seg7")];
static MAP_SEG14: [Attribute<Message>; 1] = [map_file(c"map_seg14")];

const fn map_file(name: &'static CStr) -> Attribute<Message> {
    Attribute {
        name,
        show: |this, page| this.show_core_file(File::Map, page),
        access: Access::Writable(Message::store_map),
    }
}

// SPDX-License-Identifier: GPL-2.0

//! Keeping a chip in the state that users have asked for, and scanning its keys.
//!
//! A [`Controller`] is the part of the driver that does this for one chip. Its setters only record
//! what is wanted and queue a work item. So they never wait for the bus, they are safe in any
//! context, and a burst of them ends in one frame.
//!
//! There are two work items: one that is queued at once when something has changed, and one that
//! waits for the next thing that is due. Both run [`Worker::run`], which does what [`schedule`]
//! decides. They have a workqueue of their own. It is not bound to a CPU, where their busy waits
//! would hold up other work, and it runs one at a time, so a suspend waits for at most one run.

mod fault_log;
mod health;
mod refresh;
mod scanner;
mod schedule;
mod status;
mod transport;
mod wanted;
mod worker;

pub(crate) use scanner::{KeyListener, Scanner};
pub(crate) use status::Status;
pub(crate) use wanted::Wanted;

use crate::{
    bus::Port,
    chip::{Chip, Mode},
    panel::image::{Image, Led},
    sys::{work::Cancel, workqueue::OrderedQueue},
};
use kernel::{
    device::Device,
    impl_has_delayed_work, new_delayed_work, new_mutex,
    prelude::*,
    sync::{new_spinlock_irq, Arc, Mutex, SpinLockIrq},
    time::{msecs_to_jiffies, Delta, Instant, Monotonic},
    workqueue::{DelayedWork, WorkItem},
};
use status::StatusReaders;
use worker::Worker;

/// A reading of the monotonic clock.
type Time = Instant<Monotonic>;

/// Whether `time` has come at `now`. The `kernel` crate's instants cannot be compared directly.
fn is_due(time: Time, now: Time) -> bool {
    now - time >= Delta::ZERO
}

// The numbers that tell the two work items apart.
const WAKE: u64 = 0;
const TIMER: u64 = 1;

/// What a panel shows once the driver has let go of it.
#[derive(Clone, Copy)]
pub(crate) enum FinalState {
    Dark,
    /// The last frame, for as long as the chip has power.
    Lit,
}

/// The owner of one chip, and of its port on the bus.
///
/// It makes no transfer before [`Self::start`] or after [`Self::stop`].
#[pin_data]
pub(crate) struct Controller {
    /// The display modes that the panel's wiring allows.
    pub(crate) modes: KVec<Mode>,
    /// No other lock of the driver is taken while this one is held.
    #[pin]
    wanted: SpinLockIrq<Wanted>,
    #[pin]
    status_readers: StatusReaders,
    #[pin]
    worker: Mutex<Worker>,
    #[pin]
    wake: DelayedWork<Self, WAKE>,
    #[pin]
    timer: DelayedWork<Self, TIMER>,
    workqueue: OrderedQueue,
}

impl_has_delayed_work! {
    impl HasDelayedWork<Self, WAKE> for Controller { self.wake }
    impl HasDelayedWork<Self, TIMER> for Controller { self.timer }
}

impl Controller {
    /// Makes a controller for a blank panel, in the first of `modes`.
    #[inline(never)]
    pub(crate) fn new(
        dev: &Device,
        chip: &'static Chip,
        port: Port,
        modes: KVec<Mode>,
        brightness: u8,
    ) -> Result<Arc<Self>> {
        let wanted = Wanted::blank(*modes.first().ok_or(EINVAL)?, brightness);
        let worker = Worker::new(dev, chip, port)?;
        let workqueue = OrderedQueue::new(c"gn16xx")?;
        let this = pin_init!(Self {
            modes,
            wanted <- new_spinlock_irq!(wanted),
            status_readers <- StatusReaders::new(),
            worker <- new_mutex!(worker),
            wake <- new_delayed_work!("gn16xx::wake"),
            timer <- new_delayed_work!("gn16xx::timer"),
            workqueue,
        });
        Arc::pin_init(this, GFP_KERNEL)
    }

    pub(crate) fn wanted(&self) -> Wanted {
        *self.wanted.lock()
    }

    pub(crate) fn set_text(self: &Arc<Self>, text: Image) {
        self.change(|wanted| wanted.text = text);
    }

    pub(crate) fn set_icon(self: &Arc<Self>, led: Led, lit: bool) {
        self.change(|wanted| wanted.icons.set(led, lit));
    }

    pub(crate) fn set_brightness(self: &Arc<Self>, brightness: u8) {
        self.change(|wanted| wanted.brightness = brightness);
    }

    pub(crate) fn set_refresh_ms(self: &Arc<Self>, ms: u32) {
        self.change(|wanted| wanted.refresh_ms = ms);
    }

    /// Changes to one of [`Self::modes`].
    pub(crate) fn set_mode(self: &Arc<Self>, mode: Mode) {
        self.change(|wanted| wanted.set_mode(mode));
    }

    /// Sets the LEDs that the user controls directly. See [`Wanted::set_raw`].
    pub(crate) fn set_raw(self: &Arc<Self>, raw: Image, grids: u8) -> Result {
        self.change(|wanted| wanted.set_raw(raw, grids))
    }

    /// Applies `edit` to the wanted state, and wakes the worker if that has changed anything.
    fn change<R>(self: &Arc<Self>, edit: impl FnOnce(&mut Wanted) -> R) -> R {
        let mut wanted = self.wanted.lock();
        let before = *wanted;
        let result = edit(&mut wanted);
        if *wanted != before {
            self.wake();
        }
        result
    }

    /// Finds out whether the chip answers. This waits for the worker, unless a signal arrives.
    pub(crate) fn status(self: &Arc<Self>) -> Result<Status> {
        self.status_readers.ask(|| self.wake())
    }

    /// Gives the controller the means to scan keys. It scans only after [`Self::start_scanning`].
    pub(crate) fn set_scanner(&self, scanner: KBox<Scanner>) {
        self.worker.lock().scanner = Some(scanner);
    }

    pub(crate) fn start_scanning(self: &Arc<Self>) {
        if let Some(scanner) = &mut self.worker.lock().scanner {
            scanner.start(Time::now());
        }
        self.wake();
    }

    /// Stops scanning, and reports every key as released.
    pub(crate) fn stop_scanning(self: &Arc<Self>) {
        if let Some(scanner) = &mut self.worker.lock().scanner {
            scanner.stop();
        }
        // The timer is still set for the next scan.
        self.wake();
    }

    /// Powers the chip and starts to drive the pins. The first frame is sent in the background.
    pub(crate) fn start(self: &Arc<Self>) -> Result {
        self.worker.lock().start()?;
        self.status_readers.open();
        self.wake();
        Ok(())
    }

    /// Darkens the panel, and stops for system sleep.
    pub(crate) fn suspend(&self) {
        self.stop(FinalState::Dark);
        self.worker.lock().prepare_for_sleep();
    }

    /// Starts again after system sleep. Unless the bus is slow, the panel is restored on return.
    pub(crate) fn resume(self: &Arc<Self>) {
        self.worker.lock().resume(&self.wanted());
        self.status_readers.open();
        self.wake();
    }

    /// Stops using the bus. If the panel is to be dark, this also lets its supply go off.
    pub(crate) fn stop(&self, final_state: FinalState) {
        self.status_readers.close();
        let mut worker = self.worker.lock();
        match final_state {
            FinalState::Dark => worker.stop_dark(),
            FinalState::Lit => worker.stop_lit(&self.wanted()),
        }
    }

    /// Stops permanently: gives up the supply, and waits until neither work item can run again.
    pub(crate) fn remove(self: &Arc<Self>, final_state: FinalState) {
        self.stop(final_state);
        self.worker.lock().power_down();
        Cancel::<WAKE>::disable_sync(self);
        Cancel::<TIMER>::disable_sync(self);
    }

    fn wake(self: &Arc<Self>) {
        self.queue::<WAKE>(Delta::ZERO);
    }

    /// Runs the worker once, and sets the timer for its next run.
    fn run_worker(self: &Arc<Self>, worker: &mut Worker) {
        let next_run = worker.run(&self.wanted(), &self.status_readers);
        let now = Time::now();
        let delay = next_run.map(|time| time - now);
        if delay != worker.timer_set_for.map(|time| time - now) {
            worker.timer_set_for = next_run;
            Cancel::<TIMER>::cancel(self);
            if let Some(delay) = delay {
                self.queue::<TIMER>(delay);
            }
        }
    }

    fn queue<const ID: u64>(self: &Arc<Self>, delay: Delta)
    where
        Self: Cancel<ID>,
    {
        let ms = delay.max(Delta::ZERO).as_millis_ceil();
        let jiffies = msecs_to_jiffies(ms.try_into().unwrap_or(u32::MAX));
        OrderedQueue::enqueue::<_, ID>(self, |this| &this.workqueue, jiffies);
    }
}

impl WorkItem<WAKE> for Controller {
    type Pointer = Arc<Self>;

    fn run(this: Arc<Self>) {
        this.run_worker(&mut this.worker.lock());
    }
}

impl WorkItem<TIMER> for Controller {
    type Pointer = Arc<Self>;

    fn run(this: Arc<Self>) {
        let worker = &mut *this.worker.lock();
        worker.timer_set_for = None;
        this.run_worker(worker);
    }
}

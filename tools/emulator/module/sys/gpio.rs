// SPDX-License-Identifier: GPL-2.0

//! A GPIO controller.

use core::{ops::Range, ptr};
use kernel::{
    device::Device,
    error::{from_err_ptr, from_result, to_result},
    prelude::*,
    sync::Arc,
    types::Opaque,
};

#[allow(clippy::all, dead_code, improper_ctypes, non_camel_case_types)]
#[allow(non_upper_case_globals, unreachable_pub)]
mod bindings {
    pub use kernel::{bindings::*, ffi};

    pub enum gpio_desc {}
    pub enum gpio_device {}

    include!(concat!(env!("LED_CHIP_OBJ"), "/bindings_generated.rs"));
}

/// What the host does with a pin.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Drive {
    Low,
    High,
    Off,
}

pub(crate) trait Pins: Send + Sync + 'static {
    fn request(&self) -> Result;
    fn drive(&self, pin: u32, drive: Drive) -> Result;
    fn read(&self, pin: u32) -> Result<bool>;
    fn is_input(&self, pin: u32) -> bool;
}

#[repr(C)]
struct Chip<T> {
    raw: Opaque<bindings::gpio_chip>,
    /// The numbers that the devicetree and [`Pins`] give to this bank's pins.
    numbers: Range<u32>,
    pins: Arc<T>,
}

impl<T: Pins> Chip<T> {
    /// Returns the controller, and its number for the pin at `offset` in this bank.
    ///
    /// # Safety
    ///
    /// `raw` must belong to a `Chip<T>` that outlives `'a`.
    unsafe fn pin<'a>(raw: *mut bindings::gpio_chip, offset: c_uint) -> (&'a T, u32) {
        // SAFETY: By the caller's promise; `raw` is the first field.
        let this = unsafe { &*raw.cast::<Self>() };
        (&this.pins, this.numbers.start + offset)
    }

    /// # Safety
    ///
    /// `raw` must belong to a live `Chip<T>`, `specifier` must be valid, and `flags` valid or NULL.
    unsafe extern "C" fn translate(
        raw: *mut bindings::gpio_chip,
        specifier: *const bindings::of_phandle_args,
        flags: *mut u32,
    ) -> c_int {
        // SAFETY: By the caller's promise.
        let (this, cells, flags) =
            unsafe { (&*raw.cast::<Self>(), (*specifier).args, flags.as_mut()) };
        if !this.numbers.contains(&cells[0]) {
            return EINVAL.to_errno();
        }
        if let Some(flags) = flags {
            *flags = cells[1];
        }
        (cells[0] - this.numbers.start) as c_int
    }

    /// # Safety
    ///
    /// `raw` must belong to a live `Chip<T>`.
    unsafe extern "C" fn request(raw: *mut bindings::gpio_chip, pin: c_uint) -> c_int {
        // SAFETY: By the caller's promise.
        let (pins, _) = unsafe { Self::pin(raw, pin) };
        from_result(|| pins.request().map(|()| 0))
    }

    /// # Safety
    ///
    /// `raw` must belong to a live `Chip<T>`.
    unsafe extern "C" fn output(raw: *mut bindings::gpio_chip, pin: c_uint, level: c_int) -> c_int {
        let drive = if level == 0 { Drive::Low } else { Drive::High };
        // SAFETY: By the caller's promise.
        let (pins, pin) = unsafe { Self::pin(raw, pin) };
        from_result(|| pins.drive(pin, drive).map(|()| 0))
    }

    /// # Safety
    ///
    /// `raw` must belong to a live `Chip<T>`.
    unsafe extern "C" fn input(raw: *mut bindings::gpio_chip, pin: c_uint) -> c_int {
        // SAFETY: By the caller's promise.
        let (pins, pin) = unsafe { Self::pin(raw, pin) };
        from_result(|| pins.drive(pin, Drive::Off).map(|()| 0))
    }

    /// # Safety
    ///
    /// `raw` must belong to a live `Chip<T>`.
    unsafe extern "C" fn get(raw: *mut bindings::gpio_chip, pin: c_uint) -> c_int {
        // SAFETY: By the caller's promise.
        let (pins, pin) = unsafe { Self::pin(raw, pin) };
        from_result(|| pins.read(pin).map(c_int::from))
    }

    /// # Safety
    ///
    /// `raw` must belong to a live `Chip<T>`.
    unsafe extern "C" fn direction(raw: *mut bindings::gpio_chip, pin: c_uint) -> c_int {
        // SAFETY: By the caller's promise.
        let (pins, pin) = unsafe { Self::pin(raw, pin) };
        pins.is_input(pin).into()
    }
}

/// A registered bank of pins. Most controllers have only one.
pub(crate) struct Registration<T>(Pin<KBox<Chip<T>>>);

// SAFETY: Any thread may remove a controller, and `T` is `Send` and `Sync`.
unsafe impl<T: Pins> Send for Registration<T> {}
// SAFETY: gpiolib has its own locks.
unsafe impl<T: Pins> Sync for Registration<T> {}

impl<T: Pins> Registration<T> {
    pub(crate) fn new(
        parent: &Device,
        numbers: Range<u32>,
        can_sleep: bool,
        pins: Arc<T>,
    ) -> Result<Self> {
        let count = numbers.len().try_into()?;
        let chip = Chip {
            raw: Opaque::zeroed(),
            numbers,
            pins,
        };
        let chip = KBox::pin(chip, GFP_KERNEL)?;

        // SAFETY: All zeros is a valid `gpio_chip`, and nothing else sees this one yet. It is
        // pinned and is freed only after its removal, which happens while `parent` is still bound.
        to_result(unsafe {
            let raw = &mut *chip.raw.get();
            raw.parent = ptr::from_ref(parent).cast_mut().cast();
            raw.label = parent.name().as_char_ptr();
            (raw.base, raw.ngpio, raw.can_sleep) = (-1, count, can_sleep);
            raw.of_gpio_n_cells = 2;
            raw.of_xlate = Some(Chip::<T>::translate);
            raw.request = Some(Chip::<T>::request);
            raw.direction_input = Some(Chip::<T>::input);
            raw.direction_output = Some(Chip::<T>::output);
            raw.get_direction = Some(Chip::<T>::direction);
            // Before Linux 6.17 this callback returns nothing, and its caller ignores what ours does.
            *(&raw mut raw.set).cast() = raw.direction_output;
            raw.get = Some(Chip::<T>::get);
            bindings::gpiochip_add_data_with_key(
                raw,
                ptr::null_mut(),
                ptr::null_mut(),
                ptr::null_mut(),
            )
        })?;
        Ok(Self(chip))
    }

    /// Takes one of our own pins as a consumer would, as an output that starts high.
    pub(crate) fn request(&self, pin: u32) -> Result<Output<'_>> {
        let (label, flags) = (c"own".as_char_ptr(), bindings::gpiod_flags_GPIOD_OUT_HIGH);
        // SAFETY: The controller is registered, and the label is static.
        let desc =
            unsafe { bindings::gpiochip_request_own_desc(self.0.raw.get(), pin, label, 0, flags) };
        Ok(Output(from_err_ptr(desc)?, core::marker::PhantomData))
    }
}

impl<T> Drop for Registration<T> {
    fn drop(&mut self) {
        // SAFETY: The controller is registered.
        unsafe { bindings::gpiochip_remove(self.0.raw.get()) }
    }
}

/// A pin of our own, driven through gpiolib.
pub(crate) struct Output<'a>(*mut bindings::gpio_desc, core::marker::PhantomData<&'a ()>);

impl Output<'_> {
    pub(crate) fn set(&self, level: bool) -> Result {
        // SAFETY: The descriptor is requested.
        to_result(unsafe { bindings::gpiod_set_value_cansleep(self.0, level.into()) })
    }
}

impl Drop for Output<'_> {
    fn drop(&mut self) {
        // SAFETY: The descriptor is requested, and this is its last use.
        unsafe { bindings::gpiochip_free_own_desc(self.0) }
    }
}

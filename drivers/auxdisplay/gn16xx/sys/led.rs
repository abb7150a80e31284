// SPDX-License-Identifier: GPL-2.0

//! LED class devices.
//!
//! C header: `include/linux/leds.h`

use super::{
    bindings, raw_device,
    sysfs::{Files, Groups},
};
use core::ptr;
use kernel::{
    device::{property::FwNode, Bound, Device},
    error::to_result,
    prelude::*,
    str::CString,
    sync::aref::ARef,
    types::Opaque,
};

/// The length of the longest name, in bytes.
pub(crate) const MAX_NAME: usize = bindings::GN16XX_LED_MAX_NAME_SIZE - 1;

/// The number of `LED_COLOR_ID_*` values.
pub(crate) const COLORS: u32 = bindings::LED_COLOR_ID_MAX;

/// The driver's side of an LED.
pub(crate) trait Operations: Send + Sync + 'static {
    /// Takes a new brightness, which may exceed the maximum.
    ///
    /// This runs in any context, hard interrupts included, and also while the LED is being
    /// registered and unregistered.
    fn set_brightness(&self, brightness: u32);
}

/// Where an LED's name comes from.
pub(crate) enum Name<'a> {
    /// Exactly this. If it is in use, registering fails with `EEXIST`.
    Exact(&'a CStr),
    /// `<device>:<color>:<function>` from a node of the common LED binding. The LED core also
    /// reads the trigger and the maximum brightness from it. A node that has none of the naming
    /// properties gets `<device>:<fallback>`.
    Node {
        node: &'a FwNode,
        device: &'a CStr,
        fallback: &'a CStr,
    },
}

/// An LED that is yet to be registered.
pub(crate) struct Config<'a> {
    pub(crate) name: Name<'a>,
    pub(crate) brightness: u32,
    pub(crate) max_brightness: u32,
    /// More files for the LED's directory. They exist before udev is told about the LED.
    pub(crate) files: Files,
}

/// An LED, and everything that the LED core points to without holding a reference.
#[repr(C)]
struct Led {
    /// This is the first field, so that a pointer to it is also a pointer to the `Led`.
    raw: Opaque<bindings::led_classdev>,
    operations: KBox<dyn Operations>,
    _groups: Groups,
    _name: Option<CString>,
    _node: Option<ARef<FwNode>>,
}

impl Led {
    /// # Safety
    ///
    /// `raw` must belong to a live `Led`.
    unsafe extern "C" fn brightness_set(
        raw: *mut bindings::led_classdev,
        brightness: bindings::led_brightness,
    ) {
        // SAFETY: By the caller's promise.
        let operations = unsafe { &(*raw.cast::<Self>()).operations };
        operations.set_brightness(brightness);
    }
}

/// The type of `led_classdev::brightness_set`.
type BrightnessSet = unsafe extern "C" fn(*mut bindings::led_classdev, bindings::led_brightness);

#[cfg(not(CONFIG_CFI))]
const BRIGHTNESS_SET: BrightnessSet = Led::brightness_set;

/// Control-flow integrity (CFI) checks the types of a callback's arguments by their names. The LED
/// core expects an `enum led_brightness`, which the bindings turn into a plain integer. So this
/// callback takes a struct of that name instead.
#[cfg(CONFIG_CFI)]
const BRIGHTNESS_SET: BrightnessSet = {
    #[cfg(not(any(CONFIG_ARM64, CONFIG_X86_64)))]
    compile_error!("this architecture may not pass a struct of one integer as it does the integer");

    #[allow(non_camel_case_types)]
    #[repr(C)]
    struct led_brightness(bindings::led_brightness);

    /// # Safety
    ///
    /// `raw` must belong to a live `Led`.
    unsafe extern "C" fn named(raw: *mut bindings::led_classdev, brightness: led_brightness) {
        // SAFETY: By the caller's promise.
        unsafe { Led::brightness_set(raw, brightness.0) }
    }

    // SAFETY: Only C calls this pointer, and the C ABIs of arm64 and x86-64 pass a struct of one
    // 32-bit integer in the same register as the enum.
    unsafe { core::mem::transmute::<unsafe extern "C" fn(_, led_brightness), BrightnessSet>(named) }
};

/// A registered LED. Dropping it unregisters it, and waits for all its callbacks and files.
///
/// # Invariants
///
/// The `led_classdev` is registered.
pub(crate) struct Registration(Pin<KBox<Led>>);

// SAFETY: Any thread may unregister an LED or put a node. The operations and the files' owners are
// `Send`.
unsafe impl Send for Registration {}

impl Registration {
    /// Registers an LED below `parent`.
    pub(crate) fn new(
        parent: &Device<Bound>,
        config: Config<'_>,
        operations: KBox<dyn Operations>,
    ) -> Result<Self> {
        let mut groups = Groups::new(config.files)?;
        let mut raw = bindings::led_classdev {
            brightness: config.brightness,
            max_brightness: config.max_brightness,
            brightness_set: Some(BRIGHTNESS_SET),
            groups: groups.as_raw(),
            ..Default::default()
        };

        let (mut own_name, mut own_node, mut init_data) = (None, None, None);
        match config.name {
            Name::Exact(name) => {
                raw.name = own_name.insert(CString::try_from(name)?).as_char_ptr();
                raw.flags = bindings::GN16XX_LED_REJECT_NAME_CONFLICT;
            }
            Name::Node {
                node,
                device,
                fallback,
            } => {
                own_node = Some(node.into());
                init_data = Some(bindings::led_init_data {
                    fwnode: ptr::from_ref(node).cast_mut().cast(),
                    default_label: fallback.as_char_ptr(),
                    devicename: device.as_char_ptr(),
                    devname_mandatory: true,
                });
            }
        }

        let led = Led {
            raw: Opaque::new(raw),
            operations,
            _groups: groups,
            _name: own_name,
            _node: own_node,
        };
        let led = KBox::pin(led, GFP_KERNEL)?;
        let init_data = init_data.as_mut().map_or(ptr::null_mut(), ptr::from_mut);

        // SAFETY: `led` is pinned and owns all that `raw` points to, and it is freed only after
        // unregistering. The strings in `init_data` are needed during the call only.
        to_result(unsafe {
            bindings::led_classdev_register_ext(raw_device(parent), led.raw.get(), init_data)
        })?;

        // INVARIANT: Registering has succeeded.
        Ok(Self(led))
    }
}

impl Drop for Registration {
    fn drop(&mut self) {
        let raw = self.0.raw.get();

        // `led_classdev_unregister()` removes the LED's trigger first. But after that, a write to
        // the `trigger` file or a newly registered default trigger can still attach another one,
        // which would then outlive the LED. So both ways are blocked beforehand.
        //
        // SAFETY: The LED is registered by the type invariant, so its locks are initialised. They
        // are taken in the core's order. Whoever else changes `flags` holds one of the two, and
        // `trigger_lock` guards `default_trigger`.
        unsafe {
            bindings::mutex_lock(&raw mut (*raw).led_access);
            #[cfg(CONFIG_LEDS_TRIGGERS)]
            bindings::down_write(&raw mut (*raw).trigger_lock);

            bindings::led_sysfs_disable(raw);

            #[cfg(CONFIG_LEDS_TRIGGERS)]
            {
                (*raw).default_trigger = ptr::null();
                bindings::up_write(&raw mut (*raw).trigger_lock);
            }
            bindings::mutex_unlock(&raw mut (*raw).led_access);
        }

        // SAFETY: The LED is registered by the type invariant, and this is its last use.
        unsafe { bindings::led_classdev_unregister(raw) }
    }
}

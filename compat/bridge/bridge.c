// SPDX-License-Identifier: GPL-2.0
/*
 * The functions that Rust calls, where some kernel has them in another form or not at all.
 *
 * Rust calls rust_helper_X in place of the C function X, if there is one. So each helper in these
 * files has the prototype and the contract that its function has in Linux 7.3.
 */
#include "device.c"
#include "gpio.c"
#include "gpio_bank.c"
#include "led.c"
#include "platform.c"
#include "print.c"
#include "task.c"
#include "work.c"

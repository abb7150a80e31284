/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Joins the sections that are left of the Rust code, one for each function or variable. Only the
 * kernel and modpost refer to the module's description and to its table of compatibles, so those are
 * kept by name.
 */
SECTIONS {
	.text 0		: { *(.text .text.*) }
	.rodata 0	: { KEEP(*(.rodata.__mod_device_table__*)) *(.rodata .rodata.*) }
	.data 0		: { *(.data .data.*) }
	.bss 0		: { *(.bss .bss.*) }
	.ARM.exidx 0	: { *(.ARM.exidx .ARM.exidx.text .ARM.exidx.text.*) }
	.ARM.extab 0	: { *(.ARM.extab .ARM.extab.text .ARM.extab.text.*) }
	.modinfo 0	: { KEEP(*(.modinfo)) }
}

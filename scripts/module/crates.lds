/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Joins the sections that are left of the crates, one for each function or variable. Nothing refers
 * to the tables of warnings and of static branches, so they have to be kept by name.
 */
SECTIONS {
	.text 0		: { *(.text .text.*) }
	.rodata 0	: { *(.rodata .rodata.*) }
	.data 0		: { *(.data .data.*) }
	.bss 0		: { *(.bss .bss.*) }
	.ARM.exidx 0	: { *(.ARM.exidx .ARM.exidx.text .ARM.exidx.text.*) }
	.ARM.extab 0	: { *(.ARM.extab .ARM.extab.text .ARM.extab.text.*) }
	__bug_table 0	: { KEEP(*(__bug_table)) }
	__jump_table 0	: { KEEP(*(__jump_table)) }
}

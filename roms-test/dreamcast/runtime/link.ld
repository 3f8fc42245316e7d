/* One program image at the address where the boot ROM and every loader put it. */
ENTRY(start)

PHDRS {
    code PT_LOAD FLAGS(5);
    data PT_LOAD FLAGS(6);
}

SECTIONS {
    . = 0x8c010000;
    .text : { KEEP(*(.text.start)) *(.text .text.*) } :code
    .rodata : { *(.rodata .rodata.*) } :code
    . = ALIGN(4096);
    .data : { *(.data .data.* .got .got.*) } :data
    .bss : ALIGN(32) {
        bss_start = .;
        *(.bss .bss.* COMMON)
        . = ALIGN(32);
        bss_end = .;
    } :data
    /DISCARD/ : { *(.eh_frame .note.* .comment) }
}

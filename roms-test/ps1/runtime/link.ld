/* A program lies just above the kernel's 64 KiB, and its stack at the top of RAM. */
ENTRY(_start)

PHDRS {
    text PT_LOAD;
    data PT_LOAD;
}

SECTIONS {
    . = 0x80010000;
    .text : { KEEP(*(.text.start)) *(.text .text.*) *(.rodata .rodata.*) } :text
    .data ALIGN(16) : { *(.data .data.* .sdata .sdata.*) } :data
    .bss ALIGN(16) : {
        __bss_start = .;
        *(.sbss .sbss.* .scommon .bss .bss.* COMMON)
        . = ALIGN(16);
        __bss_end = .;
    } :data
    __stack_top = 0x801fff00;
    /DISCARD/ : { *(.MIPS.abiflags .reginfo .pdr .comment .note*) }
}

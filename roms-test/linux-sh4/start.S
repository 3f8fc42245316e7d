/* The entry point of a benchmark under Linux: it calls main and exits with the result. */

#define FPSCR_DOUBLE_NO_DENORMALS 0x000c0000 /* as on the Dreamcast */
#define SYS_EXIT 1
#define SYSTEM_CALL 0x11

        .text
        .global _start
_start:
        mov.l   .Lfpscr, r0
        lds     r0, fpscr
        mov.l   .Lmain, r0
        jsr     @r0
        nop
        mov     r0, r4
        mov     #SYS_EXIT, r3
        trapa   #SYSTEM_CALL

        .balign 4
.Lfpscr: .long FPSCR_DOUBLE_NO_DENORMALS
.Lmain:  .long main

        .section .note.GNU-stack, "", @progbits

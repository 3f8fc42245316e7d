/* The exception vectors. A fault enters at VBR + 0x100, is reported, and ends the program.
 * Interrupts enter at VBR + 0x600 on register bank 1, so R0 to R7 need no saving. The handler is
 * C, and runs with exceptions blocked. */
#define FPSCR_DOUBLE_NO_DENORMALS 0x000c0000

        .section .text.vectors, "ax"
        .global vectors
        .balign 4
vectors:
        .org    0x100
        mov.l   .Lexception, r0
        jmp     @r0
        stc     spc, r4
        .balign 4
.Lexception: .long exception_report

        .org    0x600
        .type   interrupt_entry, @function
interrupt_entry:
        sts.l   pr, @-r15
        sts.l   mach, @-r15
        sts.l   macl, @-r15
        sts.l   fpul, @-r15
        sts.l   fpscr, @-r15
        mov     #0, r0
        lds     r0, fpscr
        .irp n, 0,1,2,3,4,5,6,7,8,9,10,11
        fmov.s  fr\n, @-r15
        .endr
        mov.l   .Lhandler_fpscr, r0
        lds     r0, fpscr
        mov.l   .Ldispatch, r0
        jsr     @r0
        nop
        mov     #0, r0
        lds     r0, fpscr
        .irp n, 11,10,9,8,7,6,5,4,3,2,1,0
        fmov.s  @r15+, fr\n
        .endr
        lds.l   @r15+, fpscr
        lds.l   @r15+, fpul
        lds.l   @r15+, macl
        lds.l   @r15+, mach
        lds.l   @r15+, pr
        rte
        nop
        .balign 4
.Lhandler_fpscr: .long FPSCR_DOUBLE_NO_DENORMALS
.Ldispatch:      .long interrupt_dispatch
        .size   interrupt_entry, . - interrupt_entry

        .section .note.GNU-stack, "", @progbits

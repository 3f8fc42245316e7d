/* The entry point, and the way back to the loader. */

#define STACK_TOP 0x8d000000
#define P2 0xa0000000
#define CCR 0xff00001c
#define CCR_BOTH_CACHES_COPY_BACK 0x090d
#define SR_PRIVILEGED_MASKED 0x400000f0
#define FPSCR_DOUBLE_NO_DENORMALS 0x000c0000 /* code built with -m4 expects PR set */
#define DCLOAD_MAGIC_ADDRESS 0x8c004004
#define DCLOAD_MAGIC 0xdeadbeef
#define DCLOAD_EXIT 15

        .section .text.start, "ax"
        .global start, exit
        .type   start, @function
start:
        mov.l   .Lloader_return, r0
        sts     pr, r1
        mov.l   r1, @r0
        mov.l   .Lsr, r0
        ldc     r0, sr
        mov.l   .Lstack, r15
        mov.l   .Lfpscr, r0
        lds     r0, fpscr

        /* CCR may only be written by uncached code, eight instructions before it is left. */
        mov.l   .Luncached, r0
        jmp     @r0
        nop
.Lwrite_ccr:
        mov.l   .Lccr, r0
        mov.l   .Lccr_value, r1
        mov.l   r1, @r0
        .rept 8
        nop
        .endr
        mov.l   .Lcached, r0
        jmp     @r0
        nop

.Lclear_bss:
        mov.l   .Lbss_start, r1
        mov.l   .Lbss_end, r2
        mov     #0, r0
1:      cmp/hi  r1, r2
        bf      2f
        .rept 8
        mov.l   r0, @-r2
        .endr
        bra     1b
        nop

2:      mov.l   .Lmain, r0
        jsr     @r0
        nop
        mov     r0, r4
        .size   start, . - start

        .type   exit, @function
exit:
        mov     r4, r8 /* a handler that exits is on the other register bank */
        mov.l   .Lsr, r0
        ldc     r0, sr
        mov.l   .Lloader_return, r0
        mov.l   @r0, r0
        lds     r0, pr
        mov.l   .Lmagic_address, r1
        mov.l   @r1+, r0
        mov.l   .Lmagic, r2
        cmp/eq  r0, r2
        bt      1f
        rts
        mov     r8, r0
1:      mov.l   @r1, r0
        mov     r8, r5
        jsr     @r0
        mov     #DCLOAD_EXIT, r4
        .size   exit, . - exit

        .balign 4
.Lloader_return: .long loader_return
.Lsr:            .long SR_PRIVILEGED_MASKED
.Lstack:         .long STACK_TOP
.Lfpscr:         .long FPSCR_DOUBLE_NO_DENORMALS
.Luncached:      .long .Lwrite_ccr + (P2 - 0x80000000)
.Lcached:        .long .Lclear_bss
.Lccr:           .long CCR
.Lccr_value:     .long CCR_BOTH_CACHES_COPY_BACK
.Lbss_start:     .long bss_start
.Lbss_end:       .long bss_end
.Lmain:          .long main
.Lmagic_address: .long DCLOAD_MAGIC_ADDRESS
.Lmagic:         .long DCLOAD_MAGIC

        .data
        .balign 4
loader_return:
        .long   0

        .section .note.GNU-stack, "", @progbits

/* The routines that need particular registers. */

#define SR_IMASK 0xf0
#define FONT_VECTOR 0x8c0000b4
#define FSCA_TO_DR0 0xf0fd /* the assembler knows it only as an SH4A instruction */

        .text
        .global interrupts_mask, sin_cos_into, rom_font_call

        .type   interrupts_mask, @function
interrupts_mask:
        stc     sr, r0
        or      #SR_IMASK, r0
        xor     #SR_IMASK, r0
        shll2   r4
        shll2   r4
        or      r4, r0
        ldc     r0, sr
        rts
        nop
        .size   interrupts_mask, . - interrupts_mask

/* FSCA needs single precision, and the caller runs in double. */
        .type   sin_cos_into, @function
sin_cos_into:
        sts     fpscr, r1
        mov     #0, r0
        lds     r0, fpscr
        lds     r4, fpul
        .word   FSCA_TO_DR0
        fmov.s  fr0, @r5
        add     #4, r5
        fmov.s  fr1, @r5
        lds     r1, fpscr
        rts
        nop
        .size   sin_cos_into, . - sin_cos_into

        .type   rom_font_call, @function
rom_font_call:
        mov.l   .Lfont_vector, r0
        mov.l   @r0, r0
        jmp     @r0
        mov     r4, r1
        .balign 4
.Lfont_vector: .long FONT_VECTOR
        .size   rom_font_call, . - rom_font_call

        .section .note.GNU-stack, "", @progbits

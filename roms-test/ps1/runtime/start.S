/* Start-up, and the stubs of the kernel's calls. */
    .set noreorder

    .section .text.start, "ax"
    .globl _start
    .type _start, @function
_start:
    la      $sp, __stack_top - 16
    la      $t0, __bss_start
    la      $t1, __bss_end
    beq     $t0, $t1, 2f
    nop
1:  addiu   $t0, 4
    bne     $t0, $t1, 1b
    sw      $zero, -4($t0)
2:  jal     main
    nop
    jal     exit
    move    $a0, $v0
    .size _start, . - _start

/* A call goes to one of three vectors, with its number in t1. The symbols are weak, so that a
 * program or a library may bring its own. */
    .macro call name, vector, number
    .section .text.\name, "ax"
    .weak \name
    .type \name, @function
\name:
    li      $t2, \vector
    jr      $t2
    li      $t1, \number
    .size \name, . - \name
    .endm

    call exit, 0xa0, 0x06
    call print, 0xa0, 0x3f
    call FlushCache, 0xa0, 0x44
    call DeliverEvent, 0xb0, 0x07
    call OpenEvent, 0xb0, 0x08
    call CloseEvent, 0xb0, 0x09
    call WaitEvent, 0xb0, 0x0a
    call TestEvent, 0xb0, 0x0b
    call EnableEvent, 0xb0, 0x0c
    call DisableEvent, 0xb0, 0x0d
    call InitPAD, 0xb0, 0x12
    call StartPAD, 0xb0, 0x13
    call StopPAD, 0xb0, 0x14
    call ReturnFromException, 0xb0, 0x17
    call GetB0Table, 0xb0, 0x57
    call SysEnqIntRP, 0xc0, 0x02
    call SysDeqIntRP, 0xc0, 0x03
    call ChangeClearRCnt, 0xc0, 0x0a

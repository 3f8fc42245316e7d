/* Assembles tiny PlayStation programs in memory, as PS-X EXE files. */
#ifndef TS_TESTS_PS1_GUEST_H
#define TS_TESTS_PS1_GUEST_H

#include "core/buffer.h"
#include "cpu/r3000/r3000.h"

#define GUEST_START 0x80010000U

/* Offsets in the header. */
enum {
    EXE_PC = 0x10,
    EXE_GP = 0x14,
    EXE_ADDRESS = 0x18,
    EXE_SIZE = 0x1c,
    EXE_STACK = 0x30,
    EXE_STACK_SIZE = 0x34,
    EXE_HEADER_SIZE = 0x800,
};

enum {
    OP_BEQ = 0x04,
    OP_ORI = 0x0d,
    OP_LUI = 0x0f,
    OP_LB = 0x20,
    OP_LW = 0x23,
    OP_SB = 0x28,
    OP_SW = 0x2b
};
enum { FUNCTION_JALR = 0x09, FUNCTION_BREAK = 0x0d };

static inline ts_buffer guest_begin(void) {
    ts_buffer guest = {0};
    memset(ts_buffer_extend(&guest, EXE_HEADER_SIZE), 0, EXE_HEADER_SIZE);
    memcpy(guest.data, "PS-X EXE", sizeof "PS-X EXE");
    ts_store32(guest.data + EXE_PC, GUEST_START);
    ts_store32(guest.data + EXE_ADDRESS, GUEST_START);
    return guest;
}

/* The address of the next instruction. */
static inline uint32_t guest_here(const ts_buffer *guest) {
    return GUEST_START + (uint32_t)guest->size - EXE_HEADER_SIZE;
}

static inline void guest_immediate(ts_buffer *guest, uint32_t op, uint32_t rt, uint32_t rs,
                                   uint32_t immediate) {
    ts_put_u32(guest, op << 26 | rs << 21 | rt << 16 | (immediate & UINT16_MAX));
}

static inline void guest_set(ts_buffer *guest, uint32_t rt, uint32_t value) {
    guest_immediate(guest, OP_LUI, rt, 0, value >> 16);
    guest_immediate(guest, OP_ORI, rt, rt, value);
}

/* Jumps to the address in `rs`, and leaves the return address in `link`. */
static inline void guest_jump(ts_buffer *guest, uint32_t rs, uint32_t link) {
    ts_put_u32(guest, rs << 21 | link << 11 | FUNCTION_JALR);
    ts_put_u32(guest, 0);
}

static inline void guest_call(ts_buffer *guest, uint32_t address) {
    guest_set(guest, TS_R3000_T2, address);
    guest_jump(guest, TS_R3000_T2, TS_R3000_RA);
}

static inline void guest_spin(ts_buffer *guest) {
    guest_immediate(guest, OP_BEQ, 0, 0, UINT16_MAX);
    ts_put_u32(guest, 0);
}

/* 0xa3f is A(3Fh). */
static inline void guest_kernel_call(ts_buffer *guest, uint32_t number) {
    guest_set(guest, TS_R3000_T1, number & 0xff);
    guest_call(guest, number >> 8 << 4);
}

/* A load into a0, or a store from it. */
static inline void guest_access(ts_buffer *guest, uint32_t op, uint32_t address) {
    guest_set(guest, TS_R3000_T0, address);
    guest_immediate(guest, op, TS_R3000_A0, TS_R3000_T0, 0);
    ts_put_u32(guest, 0);
}

static inline void guest_store(ts_buffer *guest, uint32_t address, uint32_t value) {
    guest_set(guest, TS_R3000_A0, value);
    guest_access(guest, OP_SW, address);
}

#endif

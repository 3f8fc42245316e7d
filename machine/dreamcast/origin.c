/* The origin of what the CPU sends to the PowerVR2.
 *
 * KallistiOS passes every vertex through the same few copying routines, so their PC says nothing.
 * Where the symbols show that the CPU is in one, the origin is the call that led there. A routine's
 * stack frame is measured from its code, and a return address counts only if a call precedes it. */
#include "machine/dreamcast/dreamcast.h"

enum { MAX_DEPTH = 4, MAX_ROUTINE_BYTES = 4096, NOT_SAVED = -1, CALL_AND_SLOT_BYTES = 4 };

static bool is_copier(const char *symbol) {
    static const char *const names[] = {
        "pvr_prim", "pvr_list_prim", "pvr_sq_load", "sq_cpy", "sq_fast_cpy", "sq_cpy_pvr", "sq_clr",
        "sq_set",   "sq_set16",      "sq_set32",    "memcpy", "memmove",     "memset"};
    /* The toolchain puts an underscore before a name, and GCC a suffix after that of a clone. */
    symbol += *symbol == '_';
    size_t length = strcspn(symbol, ".");
    for (size_t i = 0; i < TS_COUNT(names); i++) {
        if (strlen(names[i]) == length && memcmp(names[i], symbol, length) == 0) {
            return true;
        }
    }
    return false;
}

static bool saves_pr(uint16_t opcode) {
    return opcode == 0x4f22; /* sts.l pr,@-r15 */
}

static int bytes_pushed(uint16_t opcode) {
    if ((opcode & 0xff80) == 0x7f80) { /* add #-n,r15 */
        return -(int8_t)opcode;
    }
    bool pushes = (opcode & 0xff0f) == 0x2f06 || /* mov.l rm,@-r15 */
                  (opcode & 0xff0f) == 0xff0b || /* fmov.s frm,@-r15 */
                  (opcode & 0xff0f) == 0x4f02;   /* sts.l pr, mach or macl,@-r15 */
    return pushes ? 4 : 0;
}

static bool is_call(uint16_t opcode) {
    return (opcode & 0xf0ff) == 0x400b || /* jsr */
           (opcode & 0xf0ff) == 0x0003 || /* bsrf */
           (opcode & 0xf000) == 0xb000;   /* bsr */
}

static ts_dc_frame measure_frame(ts_dreamcast *dc, uint32_t pc) {
    ts_dc_frame frame = {.pc = pc, .pr_depth = NOT_SAVED};
    const ts_program *program = dc->machine.program;
    ts_location place = program ? ts_symbols_at(program->symbols, pc) : (ts_location){0};
    if (!place.symbol || place.offset > MAX_ROUTINE_BYTES || !is_copier(place.symbol)) {
        return frame;
    }
    const uint8_t *code = ts_sh4_memory(dc->host.sh4, pc - place.offset, place.offset + 2);
    frame.copies = code != NULL;
    for (uint32_t at = 0; code && at < place.offset; at += 2) {
        frame.size += bytes_pushed(ts_load16(code + at));
        frame.pr_depth = saves_pr(ts_load16(code + at)) ? frame.size : frame.pr_depth;
    }
    return frame;
}

static const ts_dc_frame *frame_at(ts_dreamcast *dc, uint32_t pc) {
    ts_dc_frame *frame = &dc->frames[pc / 2 % TS_COUNT(dc->frames)];
    if (frame->pc != pc) {
        *frame = measure_frame(dc, pc);
    }
    return frame;
}

ts_tag ts_dc_origin(ts_dreamcast *dc, uint32_t pc) {
    ts_sh4 *sh4 = dc->host.sh4;
    const ts_dc_frame *frame = frame_at(dc, pc);
    uint32_t stack = frame->copies ? ts_sh4_get(sh4, TS_SH4_SP) : 0;
    for (int depth = 0; frame->copies && depth < MAX_DEPTH; depth++) {
        stack += (uint32_t)frame->size;
        uint32_t back = depth == 0 ? ts_sh4_get(sh4, TS_SH4_PR) : 0;
        if (frame->pr_depth != NOT_SAVED) {
            const uint8_t *saved = ts_sh4_memory(sh4, stack - (uint32_t)frame->pr_depth, 4);
            back = saved ? ts_load32(saved) : 0;
        }
        const uint8_t *call = ts_sh4_memory(sh4, back - CALL_AND_SLOT_BYTES, 2);
        if (back % 2 != 0 || !call || !is_call(ts_load16(call))) {
            break;
        }
        pc = back - CALL_AND_SLOT_BYTES;
        frame = frame_at(dc, pc);
    }
    return pc;
}

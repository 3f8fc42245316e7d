/* The GPU's registers: the drawing environment that GP0(E1h) to GP0(E6h) set, and all of GP1. */
#include "gpu/ps1/internal.h"

enum {
    GPU_VERSION = 2,
    RESET_HORIZONTAL_RANGE = 0x200 | (0x200 + 256 * 10) << 12,
    RESET_VERTICAL_RANGE = 0x10 | (0x10 + 240) << 10,
};

enum {
    INFO_WINDOW = 2,
    INFO_TOP_LEFT,
    INFO_BOTTOM_RIGHT,
    INFO_OFFSET,
    INFO_VERSION = 7,
    INFO_ZERO
};

static void decode_draw_mode(gpu_job *j, uint32_t mode) {
    j->page_column = mode & MODE_PAGE_COLUMN;
    j->page_row = (mode & MODE_PAGE_ROW) != 0;
    j->blend = (uint8_t)ts_bits(mode, MODE_BLEND_SHIFT, 2);
    j->depth = (uint8_t)TS_MIN(ts_bits(mode, MODE_DEPTH_SHIFT, 2), TEXTURE_15BIT);
    j->dither = mode & MODE_DITHER;
    j->flip_x = mode & MODE_FLIP_X;
    j->flip_y = mode & MODE_FLIP_Y;
}

gpu_job ts_ps1_job_of_draw_mode(uint32_t draw_mode) {
    gpu_job j = {0};
    decode_draw_mode(&j, draw_mode);
    return j;
}

static void decode_skipped_rows(ts_ps1_gpu *gpu) {
    const gpu_registers *reg = &gpu->reg;
    bool protects = shows_both_fields(gpu) && !(reg->draw_mode & MODE_DRAW_TO_DISPLAY);
    uint32_t first_row = ts_bits(reg->display_start, 10, 9);
    gpu->brush.skipped_parity = protects ? (first_row + reg->field) & 1 : NO_PARITY;
}

void ts_ps1_decode_registers(ts_ps1_gpu *gpu) {
    const gpu_registers *reg = &gpu->reg;
    gpu_job *brush = &gpu->brush;
    decode_draw_mode(brush, reg->draw_mode);
    decode_skipped_rows(gpu);
    brush->keep_u = (uint8_t) ~(ts_bits(reg->texture_window, 0, 5) * 8);
    brush->keep_v = (uint8_t) ~(ts_bits(reg->texture_window, 5, 5) * 8);
    brush->force_u = (uint8_t)(ts_bits(reg->texture_window, 10, 5) * 8 & ~brush->keep_u);
    brush->force_v = (uint8_t)(ts_bits(reg->texture_window, 15, 5) * 8 & ~brush->keep_v);
    brush->set_mask = reg->mask & MASK_SET;
    brush->check_mask = reg->mask & MASK_CHECK;
    gpu->drawing_area =
        area_of((int)ts_bits(reg->area_top_left, 0, 10), (int)ts_bits(reg->area_top_left, 10, 10),
                (int)ts_bits(reg->area_bottom_right, 0, 10) + 1,
                (int)ts_bits(reg->area_bottom_right, 10, 10) + 1);
    gpu->offset_x = ts_sign_extend(reg->offset, COORDINATE_BITS);
    gpu->offset_y = ts_sign_extend(reg->offset >> COORDINATE_BITS, COORDINATE_BITS);
    gpu->primitives_target = ts_ps1_target_of_primitives(gpu);
}

void ts_ps1_set_draw_mode(ts_ps1_gpu *gpu, uint32_t value, uint32_t changed_bits) {
    uint32_t old = gpu->reg.draw_mode;
    uint32_t allowed = gpu->reg.large_vram ? MODE_ALL : MODE_ALL & ~MODE_UPPER_VRAM;
    uint32_t mode = (old & ~changed_bits) | (value & changed_bits & allowed);
    if (mode == old) {
        return;
    }
    if ((mode ^ old) & MODE_TEXTURE) {
        ts_ps1_empty_texture_cache(gpu);
    }
    gpu->reg.draw_mode = mode;
    decode_draw_mode(&gpu->brush, mode);
    decode_skipped_rows(gpu);
}

void ts_ps1_set_environment(ts_ps1_gpu *gpu, uint32_t word) {
    gpu_registers *reg = &gpu->reg;
    switch (word >> OPCODE_SHIFT) {
    case GP0_DRAW_MODE:
        ts_ps1_set_draw_mode(gpu, word, MODE_ALL);
        return;
    case GP0_TEXTURE_WINDOW:
        reg->texture_window = ts_bits(word, 0, 20);
        break;
    case GP0_AREA_TOP_LEFT:
        reg->area_top_left = ts_bits(word, 0, 20);
        gpu->drawing_area_filled = false;
        break;
    case GP0_AREA_BOTTOM_RIGHT:
        reg->area_bottom_right = ts_bits(word, 0, 20);
        gpu->drawing_area_filled = false;
        break;
    case GP0_OFFSET:
        reg->offset = ts_bits(word, 0, 2 * COORDINATE_BITS);
        break;
    case GP0_MASK:
        reg->mask = word & (MASK_SET | MASK_CHECK);
        break;
    default: /* the rest of the group does nothing */
        return;
    }
    ts_ps1_decode_registers(gpu);
}

void ts_ps1_set_field(ts_ps1_gpu *gpu, uint32_t parity) {
    ts_gpu_journal(&gpu->base, TS_PS1_PORT_FIELD, parity, 0, NULL, 0);
    gpu->reg.field = parity & 1;
    decode_skipped_rows(gpu);
}

void ts_ps1_reset(ts_ps1_gpu *gpu) {
    gpu->reg = (gpu_registers){
        .display_off = 1,
        .horizontal_range = RESET_HORIZONTAL_RANGE,
        .vertical_range = RESET_VERTICAL_RANGE,
        .large_vram = gpu->reg.large_vram,
        .read_latch = gpu->reg.read_latch,
        .field = gpu->reg.field,
    };
    gpu->drawing_area_filled = false;
    ts_ps1_abort_command(gpu);
    ts_ps1_empty_texture_cache(gpu);
    ts_ps1_decode_registers(gpu);
}

static uint32_t info(const gpu_registers *reg, uint32_t index) {
    switch (index) {
    case INFO_WINDOW:
        return reg->texture_window;
    case INFO_TOP_LEFT:
        return reg->area_top_left;
    case INFO_BOTTOM_RIGHT:
        return reg->area_bottom_right;
    case INFO_OFFSET:
        return reg->offset;
    case INFO_VERSION:
        return GPU_VERSION;
    case INFO_ZERO:
        return 0;
    default:
        return reg->read_latch;
    }
}

static uint32_t gp1_opcode(uint32_t word) {
    return ts_bits(word, OPCODE_SHIFT, 6);
}

void ts_ps1_gpu_write_gp1(ts_ps1_gpu *gpu, uint32_t word) {
    gpu_registers *reg = &gpu->reg;
    uint32_t opcode = gp1_opcode(word);
    ts_gpu_journal(&gpu->base, TS_PS1_PORT_GP1, 0, 0, &word, sizeof word);
    switch (opcode) {
    case GP1_RESET:
        ts_ps1_reset(gpu);
        ts_ps1_video_mode_changed(gpu);
        break;
    case GP1_RESET_COMMANDS:
        ts_ps1_abort_command(gpu);
        break;
    case GP1_ACKNOWLEDGE:
        reg->irq = 0;
        break;
    case GP1_DISPLAY_OFF:
        reg->display_off = word & 1;
        break;
    case GP1_DMA_DIRECTION:
        reg->dma_direction = word & 3;
        break;
    case GP1_DISPLAY_START:
        reg->display_start = ts_bits(word, 0, 19);
        break;
    case GP1_HORIZONTAL_RANGE:
        reg->horizontal_range = word & PARAMETER_MASK;
        break;
    case GP1_VERTICAL_RANGE:
        reg->vertical_range = ts_bits(word, 0, 20);
        break;
    case GP1_DISPLAY_MODE:
        reg->display_mode = ts_bits(word, 0, 8);
        if (word & DISPLAY_REVERSE) {
            ts_unemulated(gpu->base.context, "the garbled picture of GP1(08h) bit 7");
        }
        ts_ps1_video_mode_changed(gpu);
        break;
    case GP1_LARGE_VRAM:
        reg->large_vram = word & 1;
        break;
    case GP1_LARGE_VRAM_V1: /* libraries send it to any GPU, and this one ignores it */
        break;
    default:
        if (opcode >= GP1_INFO && opcode <= GP1_INFO_LAST) {
            reg->read_latch = info(reg, ts_bits(word, 0, 4));
        } else {
            ts_unemulated(gpu->base.context, "GP1(%02Xh)", opcode);
        }
    }
    ts_ps1_decode_registers(gpu);
}

bool ts_ps1_gpu_would_blank(const ts_ps1_gpu *gpu, uint32_t gp1_word) {
    uint32_t opcode = gp1_opcode(gp1_word);
    return !gpu->reg.display_off &&
           (opcode == GP1_RESET || (opcode == GP1_DISPLAY_OFF && gp1_word & 1));
}

/* The vector rasterizer's coverage, depth test and packing. reference.c defines the results. */
#include "gpu/pvr2/lanes.h"

/* For each row, the columns x at which value + slope * x is not negative. The float quotient is
 * within a column of the crossing, and one exact test settles it. */
TS_INLINE ts_vi32 columns_from(ts_vi32 value, int32_t slope, float reciprocal) {
    ts_vi32 first = to_int_within(0.5F - __builtin_convertvector(value, ts_vf32) * reciprocal, 0,
                                  TS_PVR2_TILE - 1);
#if TS_VECTOR_BYTES == 16 && defined(__SSE2__)
    /* Lanes cannot be shifted each by its own count, but -2^n is every bit from n up. */
    ts_vi32 power = (first << 23) + (ts_vi32)splat_float(-1);
    ts_vu32 columns = (ts_vu32) __builtin_convertvector((ts_vf32)power, ts_vi32);
#else
    ts_vu32 columns = (ts_vu32)splat(-1) << (ts_vu32)first;
#endif
    return (ts_vi32)(columns + (columns & (ts_vu32)(value + first * slope < 0)));
}

/* The lanes are rows here. */
static bool cover(const ts_outline *restrict outline, ts_mask *restrict mask) {
    /* An edge whose inside is on the left is the complement of one that has it on the right. */
    ts_int4 zero = outline->zero;
    ts_int4 flip = outline->step_x >> 31;
    ts_int4 slope = (outline->step_x ^ flip) - flip;
    ts_int4 lowest = ts_select4(flip, -ts_max4(-1 - zero, zero - slope), -zero);
    ts_int4 on_edge = ts_select4(slope > zero, outline->step_x, outline->step_y) > 0;
    ts_float4 reciprocal = 1 / (__builtin_convertvector(slope, ts_float4) + 0x1p-10F);

    ts_vi32 columns = {0};
    uint32_t rows = 0;
    TS_UNROLLED for (int y = 0; y < TS_PVR2_TILE; y += LANES) {
        store_lanes(mask->rows + y, splat(0));
    }
    int needed = (outline->bottom - outline->top + LANES - 1) & -LANES;
    for (int y = TS_MIN(outline->top, TS_PVR2_TILE - needed); y < outline->bottom; y += LANES) {
        ts_vi32 row = lane_numbers() + y;
        ts_vi32 inside = (row >= outline->top) & (row < outline->bottom);
        for (uint32_t edges = outline->crossing; edges; edges &= edges - 1) {
            int i = __builtin_ctz(edges);
            ts_vi32 value = row * outline->step_y[i] + outline->start[i];
            ts_vi32 from = columns_from((value - lowest[i]) ^ flip[i], slope[i], reciprocal[i]);
            inside &= choose(absolute(value) > zero[i], from ^ flip[i], splat(on_edge[i]));
        }
        store_lanes(mask->rows + y, inside);
        columns |= inside;
        rows |= (bits_of_lanes(inside == 0) ^ ALL_LANES) << y;
    }
    if (!rows) {
        return false;
    }
    mask->columns = or_of_lanes(columns);
    mask->top = __builtin_ctz(rows);
    mask->bottom = TS_PVR2_TILE - __builtin_clz(rows);
    return true;
}

TS_INLINE uint32_t compare_lanes(ts_pvr2_compare compare, ts_vi32 depth, ts_vi32 stored) {
    uint32_t if_equal = compare & TS_COMPARE_EQUAL ? ALL_LANES : 0;
    uint32_t if_less = (compare & TS_COMPARE_LESS ? ALL_LANES : 0) ^ if_equal;
    uint32_t if_greater = (compare & TS_COMPARE_GREATER ? ALL_LANES : 0) ^ if_equal;
    return ((bits_of_lanes(depth < stored) & if_less) |
            (bits_of_lanes(depth > stored) & if_greater)) ^
           if_equal;
}

/* Tests `chunks` vectors of each row, from column x. */
TS_INLINE bool test_rows(const ts_depth_plane *plane, ts_pvr2_compare compare, bool write,
                         int32_t *restrict depths, ts_mask *restrict mask, int x, int chunks) {
    ts_vf32 across[TS_PVR2_TILE / LANES];
    TS_UNROLLED for (int i = 0; i < chunks; i++) {
        across[i] = (lane_floats() + (float)(x + i * LANES)) * plane->step_x + plane->start;
    }
    bool wide = chunks * LANES == TS_PVR2_TILE;
    ts_vf32 step = splat_float(plane->step_y);
    uint32_t passed = 0;
    for (int y = mask->top, bottom = mask->bottom; y < bottom; y++) {
        if (wide && !mask->rows[y]) {
            continue;
        }
        int32_t *row = depths + y * TS_PVR2_TILE + x;
        ts_vf32 down = step * row_number(y);
        ts_vi32 depth[TS_PVR2_TILE / LANES];
        uint32_t kept = 0;
        TS_UNROLLED for (int i = 0; i < chunks; i++) {
            depth[i] = (ts_vi32)cut_lanes(across[i] + down, TS_DEPTH_BITS);
            kept |= compare_lanes(compare, depth[i], load_lanes(row + i * LANES)) << i * LANES;
        }
        kept &= mask->rows[y] >> x;
        mask->rows[y] = kept << x;
        passed |= kept;
        if (write && wide && kept == UINT32_MAX) {
            TS_UNROLLED for (int i = 0; i < chunks; i++) {
                store_lanes(row + i * LANES, depth[i]);
            }
        } else if (write && (kept || !wide)) {
            TS_UNROLLED for (int i = 0; i < chunks; i++) {
                store_some(row + i * LANES, kept, i * LANES, depth[i]);
            }
        }
    }
    mask->columns = passed << x;
    return passed != 0;
}

TS_INLINE bool test_as(const ts_depth_plane *plane, ts_pvr2_compare compare, bool write,
                       int32_t *depths, ts_mask *mask) {
    int left = __builtin_ctz(mask->columns);
    int width = TS_PVR2_TILE - __builtin_clz(mask->columns) - left;
    if (width <= LANES) {
        return test_rows(plane, compare, write, depths, mask, TS_MIN(left, TS_PVR2_TILE - LANES),
                         1);
    }
    if (width <= 2 * LANES) {
        return test_rows(plane, compare, write, depths, mask,
                         TS_MIN(left, TS_PVR2_TILE - 2 * LANES), 2);
    }
    return test_rows(plane, compare, write, depths, mask, 0, TS_PVR2_TILE / LANES);
}

/* The usual modes get loops of their own. */
static bool test_depth(const ts_depth_plane *plane, ts_pvr2_compare compare, bool write,
                       int32_t *depths, ts_mask *mask) {
    if (!mask->columns) {
        return false;
    }
    switch (compare) {
    case TS_COMPARE_GREATER_EQUAL:
        return test_as(plane, TS_COMPARE_GREATER_EQUAL, write, depths, mask);
    case TS_COMPARE_GREATER:
        return test_as(plane, TS_COMPARE_GREATER, write, depths, mask);
    case TS_COMPARE_LESS:
        return test_as(plane, TS_COMPARE_LESS, write, depths, mask);
    case TS_COMPARE_ALWAYS:
        return !write || test_as(plane, TS_COMPARE_ALWAYS, true, depths, mask);
    default:
        return test_as(plane, compare, write, depths, mask);
    }
}

static void fill(uint32_t *buffer, uint32_t value) {
    for (int y = 0; y < TS_PVR2_TILE; y++) {
        TS_UNROLLED for (int x = 0; x < TS_PVR2_TILE; x += LANES) {
            store_lanes(buffer + y * TS_PVR2_TILE + x, splat((int32_t)value));
        }
    }
}

static int32_t least(const int32_t *depths) {
    ts_vi32 lanes = splat(INT32_MAX);
    for (int i = 0; i < TS_TILE_PIXELS; i += 2 * LANES) {
        lanes = min_int(lanes, min_int(load_lanes(depths + i), load_lanes(depths + i + LANES)));
    }
    int32_t result = INT32_MAX;
    for (int i = 0; i < LANES; i++) {
        result = TS_MIN(result, lanes[i]);
    }
    return result;
}

/* Masks are counted two rows at a time. */
TS_INLINE void count_rows(uint64_t rows, ts_pixel_count *count) {
    const uint64_t second_row_start = (uint64_t)1 << TS_PVR2_TILE;
    count->pixels += __builtin_popcountll(rows);
    count->spans += __builtin_popcountll(rows & (~(rows << 1) | second_row_start));
}

static ts_pixel_count count_pixels(const ts_mask *mask) {
    ts_pixel_count count = {0, 0};
    for (int y = mask->top & -2; y < mask->bottom; y += 2) {
        count_rows(ts_load64(mask->rows + y), &count);
    }
    return count;
}

static ts_pixel_count claim(ts_mask *restrict mask, ts_mask *restrict taken) {
    ts_pixel_count count = {0, 0};
    uint64_t columns = 0;
    for (int y = mask->top & -2, bottom = mask->bottom; y < bottom; y += 2) {
        uint64_t before = ts_load64(taken->rows + y);
        uint64_t rows = ts_load64(mask->rows + y) & ~before;
        ts_store64(mask->rows + y, rows);
        ts_store64(taken->rows + y, before | rows);
        columns |= rows;
        count_rows(rows, &count);
    }
    mask->columns = (uint32_t)(columns | columns >> TS_PVR2_TILE);
    return count;
}

/* What dithering adds to the bytes of a row's pixels. */
TS_INLINE ts_vu32 dither_row(uint32_t fb_w_ctrl, ts_pvr2_packmode mode, int y) {
#define DITHER(i)                                                     \
    ts_pvr2_dither(fb_w_ctrl, 0, y), ts_pvr2_dither(fb_w_ctrl, 1, y), \
        ts_pvr2_dither(fb_w_ctrl, 2, y), ts_pvr2_dither(fb_w_ctrl, 3, y)
    ts_vu32 level = {EACH_GROUP(DITHER)};
#undef DITHER
    if (mode == TS_PACK_4444) {
        return level | level << 8 | level << 16 | level << 24;
    }
    return level >> 1 | level >> (mode == TS_PACK_565 ? 2 : 1) << 8 | level >> 1 << 16;
}

/* The 16 bits are in the high half of each lane. */
TS_INLINE ts_vi32 narrow(uint32_t fb_w_ctrl, ts_pvr2_packmode mode, ts_vu32 c) {
    if (mode == TS_PACK_565) {
        return (ts_vi32)((c << 8 & 0xf8000000) | (c << 11 & 0x07e00000) | (c << 13 & 0x001f0000));
    }
    if (mode == TS_PACK_4444) {
        return (ts_vi32)((c & 0xf0000000) | (c << 4 & 0x0f000000) | (c << 8 & 0x00f00000) |
                         (c << 12 & 0x000f0000));
    }
    int32_t threshold = (int32_t)TS_PVR2_GET(fb_w_ctrl, TS_FB_W_ALPHA_THRESHOLD);
    ts_vi32 top = mode == TS_PACK_1555
                      ? (ts_vi32)(c >> 24) >= threshold
                      : splat((int32_t)(TS_PVR2_GET(fb_w_ctrl, TS_FB_W_KVAL) << 24));
    return (top & INT32_MIN) |
           (ts_vi32)((c << 7 & 0x7c000000) | (c << 10 & 0x03e00000) | (c << 13 & 0x001f0000));
}

TS_INLINE ts_vi32 join_high_halves(ts_vi32 first, ts_vi32 second) {
#if defined(X86) && TS_VECTOR_BYTES == 16
    return (ts_vi32)X86_INTEGER(packs_epi32, first >> 16, second >> 16);
#elif defined(X86) && TS_VECTOR_BYTES == 32
    return (ts_vi32)_mm256_permute4x64_epi64(X86_INTEGER(packs_epi32, first >> 16, second >> 16),
                                             _MM_SHUFFLE(3, 1, 2, 0));
#else
#define ODD(i)                                                                                   \
    4 * (i) + 1, 4 * (i) + 3, 4 * (i) + 5, 4 * (i) + 7, 4 * (i) + 9, 4 * (i) + 11, 4 * (i) + 13, \
        4 * (i) + 15
    return (ts_vi32)__builtin_shufflevector((ts_vu16)first, (ts_vu16)second, EACH_GROUP(ODD));
#undef ODD
#endif
}

TS_INLINE void pack_16(uint32_t fb_w_ctrl, ts_pvr2_packmode mode, const uint32_t *colors, int y,
                       int rows, uint8_t *to) {
    for (int phase = 0; phase < TS_MIN(rows, 4); phase++) {
        ts_vu32 dither = dither_row(fb_w_ctrl, mode, y + phase);
        for (size_t row = (size_t)phase; row < (size_t)rows; row += 4) {
            for (size_t i = row * TS_PVR2_TILE; i < (row + 1) * TS_PVR2_TILE; i += 2 * LANES) {
                ts_vu32 first = add_bytes_saturating((ts_vu32)load_lanes(colors + i), dither);
                ts_vu32 second =
                    add_bytes_saturating((ts_vu32)load_lanes(colors + i + LANES), dither);
                store_lanes(to + 2 * i, join_high_halves(narrow(fb_w_ctrl, mode, first),
                                                         narrow(fb_w_ctrl, mode, second)));
            }
        }
    }
}

static void pack(uint32_t fb_w_ctrl, const uint32_t *colors, int y, int rows, uint8_t *to) {
    ts_pvr2_packmode mode = TS_PVR2_GET(fb_w_ctrl, TS_FB_W_PACKMODE);
    size_t count = (size_t)rows * TS_PVR2_TILE;
    if (mode == TS_PACK_565) {
        pack_16(fb_w_ctrl, TS_PACK_565, colors, y, rows, to);
    } else if (mode < TS_PACK_888) {
        pack_16(fb_w_ctrl, mode, colors, y, rows, to);
    } else if (mode == TS_PACK_888) {
        for (size_t i = 0; i < count; i++) {
            memcpy(to + 3 * i, colors + i, 3);
        }
    } else if (mode == TS_PACK_0888) {
        int32_t top = (int32_t)(TS_PVR2_GET(fb_w_ctrl, TS_FB_W_KVAL) << 24);
        for (size_t i = 0; i < count; i += LANES) {
            store_lanes(to + 4 * i, (load_lanes(colors + i) & 0xffffff) | top);
        }
    } else {
        memcpy(to, colors, 4 * count);
    }
}

const ts_raster *TS_KERNEL(ts_pvr2_raster)(void) {
    static const ts_raster raster = {
        cover, test_depth, count_pixels, claim, fill, least, TS_KERNEL(ts_pvr2_shade), pack, true};
    return &raster;
}

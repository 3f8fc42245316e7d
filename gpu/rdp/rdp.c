/* The RDP as a ts_gpu: its inputs, draw records, saved state and pictures. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "gpu/rdp/internal.h"

enum { STATE_VERSION = 1 };

static bool set_mode(ts_rdp *rdp, const void *data) {
    ts_rdp_mode mode;
    memcpy(&mode, data, sizeof mode);
    bool valid = mode.cycle <= TS_RDP_COPY && mode.tile_count <= TS_RDP_TILES &&
                 mode.filter <= TS_RDP_AVERAGE && mode.detail <= TS_RDP_DETAIL &&
                 mode.alpha_compare <= TS_RDP_COMPARE_DITHER;
    for (int i = 0; i < TS_RDP_TILES; i++) {
        valid &= mode.tiles[i].format < TS_RDP_FORMATS;
    }
    if (valid) {
        rdp->now.mode = mode;
        rdp->changed = true;
        ts_rdp_decode_mode(rdp);
    }
    return valid;
}

static void report_draw(ts_rdp *rdp, ts_draw draw, ts_tag tag) {
    draw.frame = rdp->gpu.frame;
    draw.origin = ts_origins_lookup(rdp->gpu.context->origins, tag);
    draw.slot = -1;
    rdp->gpu.observer.on_draw(rdp->gpu.observer.user, &draw);
}

static void fill(ts_rdp *rdp, ts_rdp_fill with, ts_tag tag) {
    const ts_gpu_observer *observer = &rdp->gpu.observer;
    const uint32_t index = rdp->gpu.draws++;
    const uint32_t color = with.color | ts_rgb(0, 0, 0);
    const int32_t depth = (int32_t)TS_MIN(with.depth, TS_RDP_MAX_DEPTH);
    rdp->fill_color = color;
    if (index < rdp->gpu.draw_limit) {
        if (observer->on_pixel && observer->watched < TS_RDP_PIXELS) {
            observer->on_pixel(observer->user,
                               &(ts_pixel_event){index, tag, TS_OUTCOME_WRITTEN, .clears = true,
                                                 .before = rdp->color[observer->watched],
                                                 .after = color});
        }
        for (size_t i = 0; i < TS_RDP_PIXELS; i++) {
            rdp->color[i] = color;
        }
        for (size_t i = 0; i < TS_RDP_PIXELS; i++) {
            rdp->depth[i] = depth;
        }
        rdp->painted.mode.tile_count = 0;
        rdp->changed = true;
    }
    if (observer->on_draw) {
        ts_vertex corners[4];
        for (int i = 0; i < 4; i++) {
            corners[i] = (ts_vertex){(float)((i & 1) * TS_RDP_WIDTH),
                                     (float)((i >> 1) * TS_RDP_HEIGHT), .color = color};
        }
        const ts_state state = ts_state_number("depth", depth);
        report_draw(
            rdp, (ts_draw){.index = index, "fill", TS_TOPOLOGY_STRIP, corners, 4, &state, 1}, tag);
    }
}

enum { EQUATION_TEXT = 96 };

static const char *equation_text(const ts_rdp *rdp, int cycle, bool alpha, char *text) {
    static const char *const names[TS_RDP_INPUTS] = {
        "combined",    "texel0", "texel1", "primitive", "shade",
        "environment", "1",      "0",      "noise",     "lod_fraction"};
    const ts_rdp_equation *equation = &rdp->equations[cycle];
    const uint8_t *inputs = alpha ? equation->alpha : equation->color;
    const bool by_alpha = !alpha && equation->scales_by_alpha && inputs[2] < TS_RDP_ONE;
    snprintf(text, EQUATION_TEXT, "(%s - %s) * %s%s + %s", names[inputs[0]], names[inputs[1]],
             names[inputs[2]], by_alpha ? "_alpha" : "", names[inputs[3]]);
    return text;
}

static size_t describe_texture(const ts_rdp_mode *mode, ts_state *state) {
    static const char *const formats[TS_RDP_FORMATS] = {"i4",     "i8",     "ia4", "ia8", "ia16",
                                                        "rgba16", "rgba32", "yuv", "ci4", "ci8"};
    static const char *const filters[] = {"point", "three_point", "average"};
    const ts_state fields[] = {
        ts_state_text("texture_format", formats[mode->tiles->format]),
        ts_state_address("texture_address", mode->tiles->address * 8U),
        ts_state_number("texture_width", ts_rdp_tile_side(mode->tiles, 0)),
        ts_state_number("texture_height", ts_rdp_tile_side(mode->tiles, 1)),
        ts_state_number("tiles", mode->tile_count),
        ts_state_text("filter", filters[mode->filter]),
        ts_state_flag("mipmap", mode->mipmap),
        ts_state_flag("perspective", mode->perspective),
    };
    memcpy(state, fields, sizeof fields);
    return TS_COUNT(fields);
}

static void report_triangle(ts_rdp *rdp, const ts_rdp_vertex *from, uint32_t index, ts_tag tag) {
    static const char *const cycles[] = {"fill", "one", "two", "copy"};
    static const char *const compares[] = {"none", "threshold", "dither"};
    static const char *const equations[] = {"color_0", "alpha_0", "color_1", "alpha_1"};
    const ts_rdp_mode *mode = &rdp->now.mode;
    ts_state state[32] = {
        ts_state_text("cycle_type", cycles[mode->cycle]),
        ts_state_address("render_mode", mode->render_mode),
        ts_state_flag("z_compare", mode->render_mode & TS_RDP_Z_CMP),
        ts_state_flag("z_update", mode->render_mode & TS_RDP_Z_UPD),
        ts_state_flag("blended", rdp->reads_picture),
        ts_state_text("alpha_compare", compares[mode->alpha_compare]),
        ts_state_address("blender_0", __builtin_bswap32(ts_load32(mode->blender[0]))),
        ts_state_address("blender_1", __builtin_bswap32(ts_load32(mode->blender[1]))),
        ts_state_address("primitive_color", __builtin_bswap32(ts_load32(mode->primitive))),
        ts_state_address("environment_color", __builtin_bswap32(ts_load32(mode->environment))),
        ts_state_address("fog_color", __builtin_bswap32(ts_load32(mode->fog))),
        ts_state_flag("textured", mode->tile_count > 0),
    };
    size_t count = 0;
    while (state[count].name) {
        count++;
    }
    char texts[4][EQUATION_TEXT];
    const int first = mode->cycle == TS_RDP_TWO_CYCLES  ? 0
                      : mode->cycle == TS_RDP_ONE_CYCLE ? 2
                                                        : 4;
    for (int i = first; i < 4; i++) {
        state[count++] = ts_state_text(equations[i], equation_text(rdp, i / 2, i & 1, texts[i]));
    }
    count += mode->tile_count > 0 ? describe_texture(mode, state + count) : 0;
    ts_vertex corners[3];
    for (int i = 0; i < 3; i++) {
        corners[i] = (ts_vertex){from[i].x, from[i].y, from[i].inverse_w,
                                 from[i].s, from[i].t, .color = ts_load32(from[i].color)};
    }
    report_draw(rdp,
                (ts_draw){.index = index, "triangle", TS_TOPOLOGY_STRIP, corners, 3, state, count},
                tag);
}

static bool draw_triangle(ts_rdp *rdp, const void *data, ts_tag tag) {
    ts_rdp_vertex vertices[3];
    memcpy(vertices, data, sizeof vertices);
    for (int i = 0; i < 3; i++) {
        const ts_rdp_vertex *v = &vertices[i];
        if (!isfinite(v->x + v->y + v->depth + v->inverse_w + v->s + v->t)) {
            return false;
        }
    }
    const uint32_t index = rdp->gpu.draws++;
    if (index < rdp->gpu.draw_limit) {
        if (rdp->changed && (rdp->now.mode.tile_count > 0 || rdp->painted.mode.tile_count > 0)) {
            rdp->painted = rdp->now;
        }
        rdp->changed = false;
        ts_rdp_paint(rdp, vertices, index, tag);
    }
    if (rdp->gpu.observer.on_draw) {
        report_triangle(rdp, vertices, index, tag);
    }
    return true;
}

static bool feed(ts_gpu *gpu, const ts_gpu_input *input) {
    ts_rdp *rdp = (ts_rdp *)gpu;
    const uint8_t *data = input->data;
    ts_gpu_journal(gpu, input->port, input->address, input->tag, data, input->size);
    switch (input->port) {
    case TS_RDP_PORT_MODE:
        return input->size == sizeof(ts_rdp_mode) && set_mode(rdp, data);
    case TS_RDP_PORT_TMEM:
        if (input->size == 0 || (uint64_t)input->address + input->size > TS_RDP_TMEM_SIZE) {
            return false;
        }
        memcpy(rdp->now.tmem + input->address, data, input->size);
        rdp->changed = true;
        return true;
    case TS_RDP_PORT_FILL:
        if (input->size != sizeof(ts_rdp_fill)) {
            return false;
        }
        fill(rdp, (ts_rdp_fill){ts_load32(data), ts_load32(data + 4)}, input->tag);
        return true;
    case TS_RDP_PORT_TRIANGLE:
        return input->size == 3 * sizeof(ts_rdp_vertex) && draw_triangle(rdp, data, input->tag);
    default:
        return false;
    }
}

/* The memories come first, so that they keep their places in a capture's pages. The mode is in the
 * form that its port takes. */
static void save(ts_gpu *gpu, ts_buffer *state) {
    const ts_rdp *rdp = (ts_rdp *)gpu;
    ts_put_bytes(state, rdp->color, sizeof rdp->color);
    ts_put_bytes(state, rdp->depth, sizeof rdp->depth);
    ts_put_bytes(state, rdp->now.tmem, sizeof rdp->now.tmem);
    ts_put_u32(state, STATE_VERSION);
    ts_put_u32(state, rdp->fill_color);
    ts_put_bytes(state, &rdp->now.mode, sizeof rdp->now.mode);
}

static bool load(ts_gpu *gpu, ts_reader *state, ts_error *error) {
    ts_rdp *rdp = (ts_rdp *)gpu;
    ts_read_into(state, rdp->color, sizeof rdp->color);
    ts_read_into(state, rdp->depth, sizeof rdp->depth);
    ts_read_into(state, rdp->now.tmem, sizeof rdp->now.tmem);
    for (size_t i = 0; i < TS_RDP_PIXELS; i++) {
        rdp->depth[i] &= TS_RDP_MAX_DEPTH;
    }
    const uint32_t version = ts_read_u32(state);
    if (!state->failed && version != STATE_VERSION) {
        return ts_fail(error, "the RDP's state has version %u, not %d", version, STATE_VERSION);
    }
    rdp->fill_color = ts_read_u32(state);
    rdp->painted.mode.tile_count = 0;
    const uint8_t *mode = ts_read_span(state, sizeof rdp->now.mode);
    return (!state->failed && set_mode(rdp, mode)) || ts_fail(error, "the RDP's state is damaged");
}

static bool texture_picture(const ts_rdp_texturing *state, ts_image *image) {
    const ts_rdp_tile *tile = state->mode.tiles;
    if (state->mode.tile_count == 0 ||
        !ts_image_resize(image, ts_rdp_tile_side(tile, 0), ts_rdp_tile_side(tile, 1))) {
        return false;
    }
    for (int y = 0; y < image->height; y++) {
        for (int x = 0; x < image->width; x++) {
            image->pixels[y * image->width + x] = ts_rdp_texels(
                state, tile, (ts_rdp_lanes){(uint32_t)x}, (ts_rdp_lanes){(uint32_t)y})[0];
        }
    }
    return true;
}

/* All video memory is the picture, with the depth buffer below it in grey. */
static bool picture(ts_gpu *gpu, ts_view view, ts_image *image) {
    const ts_rdp *rdp = (ts_rdp *)gpu;
    if (view == TS_VIEW_TEXTURE) {
        return texture_picture(&rdp->painted, image);
    }
    if (!ts_image_resize(image, TS_RDP_WIDTH, TS_RDP_HEIGHT * (view == TS_VIEW_VRAM ? 2 : 1))) {
        return false;
    }
    for (size_t i = 0; i < TS_RDP_PIXELS; i++) {
        image->pixels[i] = rdp->color[i] | ts_rgb(0, 0, 0);
    }
    for (size_t i = 0; view == TS_VIEW_VRAM && i < TS_RDP_PIXELS; i++) {
        const uint32_t level = (uint32_t)rdp->depth[i] * 255 / TS_RDP_MAX_DEPTH;
        image->pixels[TS_RDP_PIXELS + i] = ts_rgb(level, level, level);
    }
    return true;
}

static bool locate(ts_gpu *gpu, ts_view view, int x, int y, uint32_t *location) {
    (void)gpu;
    if (view == TS_VIEW_TEXTURE || x < 0 || y < 0 || x >= TS_RDP_WIDTH || y >= TS_RDP_HEIGHT) {
        return false;
    }
    *location = (uint32_t)(y * TS_RDP_WIDTH + x);
    return true;
}

static void destroy(ts_gpu *gpu) {
    free(gpu);
}

static const ts_gpu_class rdp_class = {.console = TS_CONSOLE_N64,
                                       .destroy = destroy,
                                       .feed = feed,
                                       .save = save,
                                       .load = load,
                                       .picture = picture,
                                       .locate = locate};

ts_gpu *ts_rdp_create_alone(ts_context *context) {
    ts_rdp *rdp = calloc(1, sizeof *rdp);
    if (!rdp) {
        return NULL;
    }
    ts_gpu_init(&rdp->gpu, &rdp_class, context);
    return &rdp->gpu;
}

uint64_t ts_rdp_pixels(const ts_gpu *gpu) {
    return ((const ts_rdp *)gpu)->pixels;
}

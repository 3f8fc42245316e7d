/* Paints the RDP's triangles. Corners snap to quarter pixels, as the RSP leaves them; a pixel is
 * drawn if its centre is inside, or on a top or left edge. Shade and depth are linear on the
 * screen, and texture coordinates are divided by w at each pixel. */
#include <math.h>
#include <stdlib.h>

#include "core/hash.h"
#include "gpu/rdp/pixel.h"

enum { SUBPIXELS = 4, CENTRE = SUBPIXELS / 2, MAX_COORDINATE = 1024, MAX_TEXEL = 1024 };
/* Below this alpha, CVG_X_ALPHA leaves none of a pixel's eight samples. */
enum { LEAST_COVERING_ALPHA = 32, DEPTH_FRACTION_BITS = 12 };
enum { TEXTURE_INPUTS = 1 << TS_RDP_TEXEL0 | 1 << TS_RDP_TEXEL1 | 1 << TS_RDP_LOD_FRACTION };

typedef ts_rdp_floats floats;

/* Four values that are linear on the screen: at the first corner, and their change by pixel. */
typedef struct plane {
    floats origin, dx, dy;
} plane;

typedef struct triangle {
    ts_rdp *rdp;
    int32_t x[3], y[3], area;
    plane shade;
    plane place; /* s/w, t/w, 1/w and depth */
    ts_rdp_color inputs[TS_RDP_INPUTS];
    bool textured, noisy;
    bool uniform; /* then each pixel that passes the depth test gets `color` */
    uint32_t color;
    bool tests_depth, writes_depth, decal;
    int32_t decal_margin;
} triangle;

/* NaN gives `low`. */
TS_INLINE float limited(float value, float low, float high) {
    value = value > low ? value : low;
    return value < high ? value : high;
}

static plane make_plane(const triangle *self, const floats values[3]) {
    const float scale = (float)SUBPIXELS / (float)self->area;
    const floats first = (values[1] - values[0]) * scale;
    const floats second = (values[2] - values[0]) * scale;
    return (plane){
        values[0],
        first * (float)(self->y[2] - self->y[0]) - second * (float)(self->y[1] - self->y[0]),
        second * (float)(self->x[1] - self->x[0]) - first * (float)(self->x[2] - self->x[0]),
    };
}

TS_INLINE floats plane_at(const triangle *self, const plane *of, int x, int y) {
    return of->origin + of->dx * ((float)(x * SUBPIXELS + CENTRE - self->x[0]) / SUBPIXELS) +
           of->dy * ((float)(y * SUBPIXELS + CENTRE - self->y[0]) / SUBPIXELS);
}

static int32_t dither_alpha(unsigned kind, int32_t alpha, uint32_t at, uint32_t noise) {
    static const uint8_t bayer[4][4] = {{0, 4, 1, 5}, {6, 2, 7, 3}, {1, 5, 0, 4}, {7, 3, 6, 2}};
    const uint32_t pattern = bayer[at / TS_RDP_WIDTH % 4][at % 4];
    const uint32_t added = kind == TS_RDP_DITHER_PATTERN    ? pattern
                           : kind == TS_RDP_DITHER_INVERTED ? 7 - pattern
                                                            : noise >> 16 & 7;
    return TS_MIN(alpha + (int32_t)added, 255);
}

/* Runs the combiner and the blender on `inputs`. False if alpha discards the pixel. */
TS_INLINE bool shade_pixel(triangle *self, uint32_t at, uint32_t *result) {
    const ts_rdp *rdp = self->rdp;
    const ts_rdp_mode *mode = &rdp->now.mode;
    ts_rdp_color *inputs = self->inputs;
    if (TS_UNLIKELY(mode->cycle == TS_RDP_FILL || mode->cycle == TS_RDP_COPY)) {
        const bool copies = mode->cycle == TS_RDP_COPY;
        *result = (copies ? ts_rdp_pack(inputs[TS_RDP_TEXEL0]) : rdp->fill_color) | ts_rgb(0, 0, 0);
        return !copies || !mode->alpha_compare || inputs[TS_RDP_TEXEL0][3] > 0;
    }
    uint32_t noise = 0;
    if (self->noisy) {
        noise = ts_random(&(uint64_t){(uint64_t)rdp->gpu.frame << 32 | at});
        inputs[TS_RDP_NOISE] = ts_rdp_splat((int32_t)(noise & 255));
    }
    const bool two_cycles = mode->cycle == TS_RDP_TWO_CYCLES;
    if (two_cycles) {
        inputs[TS_RDP_COMBINED] = ts_rdp_splat(0);
        inputs[TS_RDP_COMBINED] = ts_rdp_combine(&rdp->equations[0], inputs);
    }
    ts_rdp_color color = ts_rdp_clamp(ts_rdp_combine(&rdp->equations[1], inputs));
    int32_t alpha = color[3];
    if (mode->render_mode & TS_RDP_CVG_X_ALPHA) {
        if (alpha < LEAST_COVERING_ALPHA) {
            return false;
        }
    } else if (mode->render_mode & TS_RDP_ALPHA_CVG_SEL) {
        alpha = 255;
    }
    if (mode->alpha_dither) {
        alpha = dither_alpha(mode->alpha_dither, alpha, at, noise);
    }
    if (mode->alpha_compare &&
        alpha < (mode->alpha_compare == TS_RDP_COMPARE_DITHER ? (uint8_t)(noise >> 8)
                                                              : mode->blend[3])) {
        return false;
    }
    color = ts_rdp_with_alpha(color, ts_rdp_splat(alpha));
    const int32_t shade_alpha = inputs[TS_RDP_SHADE][3];
    if (two_cycles) {
        color = ts_rdp_blend(mode, 0, true, color, shade_alpha, rdp->color[at]);
    }
    color = ts_rdp_blend(mode, two_cycles, mode->render_mode & TS_RDP_FORCE_BL, color, shade_alpha,
                         rdp->color[at]);
    *result = ts_rdp_pack(color) | ts_rgb(0, 0, 0);
    return true;
}

/* A row of a triangle: its values at the first pixel, with depth in fixed point. */
typedef struct span {
    uint32_t at;
    floats shade, place;
    int32_t depth, depth_step;
    const struct samples *samples; /* NULL without a texture */
} span;

/* What the texture unit gives for each pixel of a span. */
typedef struct samples {
    uint32_t texels[2][TS_RDP_WIDTH + 3];
    int32_t lod_fractions[TS_RDP_WIDTH];
} samples;

/* Rounds down to 32nds. What is out of the chip's range, or NaN, gives 0. */
TS_INLINE ts_rdp_ints to_texel_fixed(floats texels) {
    const ts_rdp_ints in_range = (texels >= -MAX_TEXEL) & (texels <= MAX_TEXEL);
    const floats raised = (floats)((ts_rdp_ints)texels & in_range) + MAX_TEXEL;
    return __builtin_convertvector(raised * 32, ts_rdp_ints) - MAX_TEXEL * 32;
}

/* How many texels a pixel spans. */
static float measure_lod(const triangle *self, floats place) {
    const floats right = place + self->place.dx;
    const floats below = place + self->place.dy;
    const floats dx = right / right[2] - place / place[2];
    const floats dy = below / below[2] - place / place[2];
    return TS_MAX(TS_MAX(fabsf(dx[0]), fabsf(dx[1])), TS_MAX(fabsf(dy[0]), fabsf(dy[1])));
}

/* Goes four pixels at a time, but one by one with mipmaps, where each has its own tiles. */
static void sample_span(const triangle *self, const span *row, int32_t count, samples *to) {
    const ts_rdp_texturing *state = &self->rdp->now;
    const int texels = self->rdp->inputs & 1U << TS_RDP_TEXEL1 ? 2 : 1;
    const floats dx = self->place.dx;
    unsigned tiles[2] = {0, state->mode.tile_count > 1};
    for (int32_t i = 0; i < count; i += state->mode.mipmap ? 1 : 4) {
        const floats along = (floats){0, 1, 2, 3} + (float)i;
        const floats inverse_w = row->place[2] + dx[2] * along;
        const ts_rdp_ints s = to_texel_fixed((row->place[0] + dx[0] * along) / inverse_w);
        const ts_rdp_ints t = to_texel_fixed((row->place[1] + dx[1] * along) / inverse_w);
        if (state->mode.mipmap) {
            to->lod_fractions[i] = ts_rdp_choose_tiles(
                &state->mode, measure_lod(self, row->place + dx * (float)i), tiles);
        }
        for (int n = 0; n < texels; n++) {
            const ts_rdp_lanes colors = ts_rdp_sample(state, tiles[n], s, t);
            memcpy(&to->texels[n][i], &colors, sizeof colors);
        }
    }
}

static span begin_span(const triangle *self, int left, int right, int y) {
    span row = {.at = (uint32_t)(y * TS_RDP_WIDTH + left),
                .shade = plane_at(self, &self->shade, left, y),
                .place = plane_at(self, &self->place, left, y)};
    const float end = row.place[3] + self->place.dx[3] * (float)(right - 1 - left);
    row.depth = (int32_t)(limited(row.place[3], 0, TS_RDP_MAX_DEPTH) * (1 << DEPTH_FRACTION_BITS));
    const int32_t last = (int32_t)(limited(end, 0, TS_RDP_MAX_DEPTH) * (1 << DEPTH_FRACTION_BITS));
    row.depth_step = (last - row.depth) / TS_MAX(right - 1 - left, 1);
    return row;
}

TS_INLINE bool passes_depth(const triangle *self, int32_t depth, int32_t stored) {
    return !self->tests_depth ||
           (self->decal ? abs(depth - stored) <= self->decal_margin : depth < stored);
}

TS_INLINE void load_inputs(triangle *self, const span *row, int32_t i) {
    ts_rdp_color *inputs = self->inputs;
    inputs[TS_RDP_SHADE] =
        ts_rdp_clamp(__builtin_convertvector(row->shade + self->shade.dx * (float)i, ts_rdp_color));
    if (row->samples) {
        inputs[TS_RDP_TEXEL0] = ts_rdp_unpack(row->samples->texels[0][i]);
        if (self->rdp->inputs & 1U << TS_RDP_TEXEL1) {
            inputs[TS_RDP_TEXEL1] = ts_rdp_unpack(row->samples->texels[1][i]);
        }
        if (self->rdp->now.mode.mipmap) {
            inputs[TS_RDP_LOD_FRACTION] = ts_rdp_splat(row->samples->lod_fractions[i]);
        }
    }
}

TS_INLINE ts_outcome paint_pixel(triangle *self, const span *row, int32_t i, bool direct) {
    ts_rdp *rdp = self->rdp;
    const uint32_t at = row->at + (uint32_t)i;
    const int32_t depth = (row->depth + row->depth_step * i) >> DEPTH_FRACTION_BITS;
    if (!passes_depth(self, depth, rdp->depth[at])) {
        return TS_OUTCOME_FAILED_DEPTH;
    }
    load_inputs(self, row, i);
    uint32_t color;
    if (direct) {
        color = ts_rdp_pack(ts_rdp_clamp(ts_rdp_combine_color(&rdp->equations[1], self->inputs))) |
                ts_rgb(0, 0, 0);
    } else if (!shade_pixel(self, at, &color)) {
        return TS_OUTCOME_TRANSPARENT_TEXEL;
    }
    rdp->color[at] = color;
    if (self->writes_depth) {
        rdp->depth[at] = depth;
    }
    return rdp->reads_picture ? TS_OUTCOME_BLENDED : TS_OUTCOME_WRITTEN;
}

static void paint_run(triangle *self, const span *row, int32_t first, int32_t end) {
    const span own = *row; /* which no store to the picture can change */
    if (self->rdp->direct) {
        for (int32_t i = first; i < end; i++) {
            paint_pixel(self, &own, i, true);
        }
    } else {
        for (int32_t i = first; i < end; i++) {
            paint_pixel(self, &own, i, false);
        }
    }
}

/* Four pixels at a time, of a uniform triangle. Returns how many it has done. */
static int32_t fill_run(const triangle *self, const span *row, int32_t count) {
    if (count < 4) {
        return 0;
    }
    uint32_t *colors = self->rdp->color + row->at;
    int32_t *depths = self->rdp->depth + row->at;
    const ts_rdp_color color = ts_rdp_splat((int32_t)self->color);
    const ts_rdp_color untested = ts_rdp_splat(self->tests_depth ? 0 : -1);
    const ts_rdp_color writes = ts_rdp_splat(self->writes_depth ? -1 : 0);
    const ts_rdp_color ramp = (ts_rdp_color){0, 1, 2, 3} * row->depth_step + row->depth;
    const bool plain = !self->tests_depth && !self->writes_depth;
    int32_t i = 0;
    for (; plain && i + 4 <= count; i += 4) {
        memcpy(colors + i, &color, sizeof color);
    }
    for (; i + 4 <= count; i += 4) {
        ts_rdp_color before, stored;
        memcpy(&before, colors + i, sizeof before);
        memcpy(&stored, depths + i, sizeof stored);
        const ts_rdp_color depth = (ramp + row->depth_step * i) >> DEPTH_FRACTION_BITS;
        const ts_rdp_color passes = (depth < stored) | untested;
        before ^= (before ^ color) & passes;
        stored ^= (stored ^ depth) & passes & writes;
        memcpy(colors + i, &before, sizeof before);
        memcpy(depths + i, &stored, sizeof stored);
    }
    return i;
}

static void paint_watched_span(triangle *self, const span *row, int32_t count, uint32_t index,
                               ts_tag tag) {
    const ts_gpu_observer *observer = &self->rdp->gpu.observer;
    const int32_t i = (int32_t)(observer->watched - row->at);
    ts_pixel_event event = {index, tag, .before = self->rdp->color[observer->watched]};
    paint_run(self, row, 0, i);
    event.outcome = paint_pixel(self, row, i, false);
    event.after = self->rdp->color[observer->watched];
    event.has_texel = self->textured && event.outcome != TS_OUTCOME_FAILED_DEPTH;
    event.texel = event.has_texel ? ts_rdp_pack(self->inputs[TS_RDP_TEXEL0]) : 0;
    observer->on_pixel(observer->user, &event);
    paint_run(self, row, i + 1, count);
}

static int32_t divide_up(int32_t value, int32_t divisor) {
    return value > 0 ? (value + divisor - 1) / divisor : value / divisor;
}

/* The first pixel of row `y` whose centre is not left of the edge from corner a down to b. */
static int32_t edge_pixel(const triangle *self, int a, int b, int y) {
    const int32_t height = self->y[b] - self->y[a];
    const int32_t across = (self->x[b] - self->x[a]) * (y * SUBPIXELS + CENTRE - self->y[a]);
    const int32_t x = divide_up((self->x[a] - CENTRE) * height + across, height * SUBPIXELS);
    return TS_CLAMP(x, 0, TS_RDP_WIDTH);
}

/* Orders the corners from top to bottom. False if they enclose nothing. */
static bool place_corners(triangle *self, const ts_rdp_vertex *corners[3]) {
    for (int i = 0; i < 3; i++) {
        const int upper = i & 1;
        if (corners[upper]->y > corners[upper + 1]->y) {
            const ts_rdp_vertex *lower = corners[upper];
            corners[upper] = corners[upper + 1];
            corners[upper + 1] = lower;
        }
    }
    for (int i = 0; i < 3; i++) {
        self->x[i] = (int32_t)floorf(
            limited(corners[i]->x, -MAX_COORDINATE, MAX_COORDINATE) * SUBPIXELS + 0.5F);
        self->y[i] = (int32_t)floorf(
            limited(corners[i]->y, -MAX_COORDINATE, MAX_COORDINATE) * SUBPIXELS + 0.5F);
    }
    self->area = (self->x[1] - self->x[0]) * (self->y[2] - self->y[0]) -
                 (self->x[2] - self->x[0]) * (self->y[1] - self->y[0]);
    return self->area != 0;
}

static void set_up(triangle *self, const ts_rdp_vertex *const corners[3]) {
    const ts_rdp *rdp = self->rdp;
    const ts_rdp_mode *mode = &rdp->now.mode;
    floats shades[3], places[3];
    bool flat = true;
    for (int i = 0; i < 3; i++) {
        const ts_rdp_vertex *corner = corners[i];
        const float scale = mode->perspective ? corner->inverse_w : 1;
        const uint32_t color = ts_load32(corner->color);
        shades[i] = __builtin_convertvector(ts_rdp_unpack(color), floats) + 0.5F;
        places[i] = (floats){corner->s * scale, corner->t * scale, scale, corner->depth};
        flat &= color == ts_load32(corners[0]->color);
    }
    self->shade = make_plane(self, shades);
    self->place = make_plane(self, places);
    self->inputs[TS_RDP_PRIMITIVE] = ts_rdp_unpack(ts_load32(mode->primitive));
    self->inputs[TS_RDP_ENVIRONMENT] = ts_rdp_unpack(ts_load32(mode->environment));
    self->inputs[TS_RDP_SHADE] = ts_rdp_unpack(ts_load32(corners[0]->color));
    self->inputs[TS_RDP_ONE] = ts_rdp_splat(256);

    const bool has_depth = mode->cycle == TS_RDP_ONE_CYCLE || mode->cycle == TS_RDP_TWO_CYCLES;
    self->tests_depth = has_depth && (mode->render_mode & TS_RDP_Z_CMP);
    self->writes_depth = has_depth && (mode->render_mode & TS_RDP_Z_UPD);
    self->decal = (mode->render_mode & TS_RDP_ZMODE_DEC) == TS_RDP_ZMODE_DEC;
    self->decal_margin =
        (int32_t)limited(fabsf(self->place.dx[3]) + fabsf(self->place.dy[3]), 1, TS_RDP_MAX_DEPTH);
    self->textured = mode->tile_count > 0 && (rdp->inputs & TEXTURE_INPUTS);
    self->noisy = (rdp->inputs & 1U << TS_RDP_NOISE) || mode->alpha_dither ||
                  mode->alpha_compare == TS_RDP_COMPARE_DITHER;
    self->uniform = flat && !self->textured && !self->noisy && !self->decal &&
                    !rdp->reads_picture && shade_pixel(self, 0, &self->color);
}

void ts_rdp_paint(ts_rdp *rdp, const ts_rdp_vertex vertices[3], uint32_t index, ts_tag tag) {
    const ts_rdp_vertex *corners[3] = {&vertices[0], &vertices[1], &vertices[2]};
    triangle self = {.rdp = rdp};
    if (!place_corners(&self, corners)) {
        return;
    }
    set_up(&self, corners);
    samples sampled;
    const ts_gpu_observer *observer = &rdp->gpu.observer;
    const int top = TS_MAX(divide_up(self.y[0] - CENTRE, SUBPIXELS), 0);
    const int bottom = TS_MIN(divide_up(self.y[2] - CENTRE, SUBPIXELS), TS_RDP_HEIGHT);
    for (int y = top; y < bottom; y++) {
        const int upper = y * SUBPIXELS + CENTRE < self.y[1] ? 0 : 1;
        const int32_t major = edge_pixel(&self, 0, 2, y);
        const int32_t minor = edge_pixel(&self, upper, upper + 1, y);
        const int32_t left = TS_MIN(major, minor);
        const int32_t count = abs(major - minor);
        if (count == 0) {
            continue;
        }
        span row = begin_span(&self, left, left + count, y);
        if (self.textured) {
            sample_span(&self, &row, count, &sampled);
            row.samples = &sampled;
        }
        rdp->pixels += (uint32_t)count;
        if (observer->on_pixel && observer->watched - row.at < (uint32_t)count) {
            paint_watched_span(&self, &row, count, index, tag);
        } else {
            paint_run(&self, &row, self.uniform ? fill_run(&self, &row, count) : 0, count);
        }
    }
}

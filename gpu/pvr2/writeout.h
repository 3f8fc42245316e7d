/* The way from finished tiles to the framebuffer: the scaler, the pixel clip and the pixel format.
 *
 * No tile may read what another has written, or the picture would depend on the order of the
 * threads. So tiles wait in a staging area until the whole render is done, unless it is plain that
 * they cannot. */
#ifndef TS_GPU_PVR2_WRITEOUT_H
#define TS_GPU_PVR2_WRITEOUT_H

#include "gpu/pvr2/raster.h"
#include "gpu/pvr2/scene.h"

/* Where a render's pixels go. Every field is a uint32_t, for snapshot.c. */
typedef struct ts_target {
    uint32_t control;                  /* FB_W_CTRL */
    uint32_t start;                    /* FB_W_SOF1 */
    uint32_t stride;                   /* in bytes */
    uint32_t scaler;                   /* SCALER_CTL */
    uint32_t left, top, right, bottom; /* the pixel clip; the high ends are outside it */
    uint32_t width, height;            /* of what the tiles cover within that, from 0, 0 */
} ts_target;

ts_target ts_target_of(const uint32_t *regs, const ts_scene *scene);

static inline ts_pvr2_view ts_target_view(const ts_target *target) {
    return target->start & TS_FB_W_SOF_TEXTURE ? TS_PVR2_VIEW_64 : TS_PVR2_VIEW_32;
}

/* Of a pixel, in the target's view. */
static inline uint32_t ts_target_offset(const ts_target *target, uint32_t x, uint32_t y) {
    return target->start + y * target->stride + x * ts_pvr2_pixel_bytes(target->control);
}

static inline bool ts_region_is_written(const ts_region *region) {
    return !(region->control & TS_REGION_NO_WRITE_OUT);
}

/* Whether tiles can go straight to VRAM: each to bytes of its own, which the render does not read.
 */
bool ts_can_write_directly(const ts_target *target, const ts_scene *scene,
                           const ts_render_input *input);
/* Any thread may do that. Afterwards, one must say that VRAM has changed. */
void ts_write_tile(const ts_target *target, const ts_raster *raster, const ts_canvas *canvas,
                   uint8_t *vram);
void ts_note_written(const ts_target *target, ts_vram *vram);

/* The bytes of staging area that one region needs. */
size_t ts_staged_size(const ts_target *target);
void ts_stage_tile(const ts_target *target, const ts_raster *raster, const ts_canvas *canvas,
                   void *slot);
void ts_commit_tiles(const ts_target *target, const ts_raster *raster, const ts_scene *scene,
                     const uint8_t *staged, uint32_t y_coeff, ts_vram *vram);
/* What a tile's write-out costs. */
uint32_t ts_write_out_cost(const ts_target *target);

/* The ts_image colour that a packed pixel of the target shows as; and that of the one in VRAM. */
uint32_t ts_target_color(const ts_target *target, const uint32_t *regs, uint32_t pixel);
uint32_t ts_target_read(const ts_target *target, const ts_render_input *input, uint32_t x,
                        uint32_t y);

/* From 0xAARRGGBB to the order of ts_image. */
static inline uint32_t ts_image_color(uint32_t argb) {
    return (argb & 0xff00ff00) | (argb >> 16 & 255) | (argb & 255) << 16;
}

#endif

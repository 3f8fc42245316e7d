/* Scan-out: the picture that the PowerVR2 reads from VRAM for the screen.
 *
 * The picture has one pixel for each pixel of the framebuffer that the raster reaches, so doubled
 * pixels and lines count once, and it has no border. An interlaced picture is both fields woven
 * together. `regs` are the chip's registers and `vram` is in the 32-bit view. */
#ifndef TS_GPU_PVR2_SCANOUT_H
#define TS_GPU_PVR2_SCANOUT_H

#include "core/image.h"
#include "gpu/pvr2/regs.h"

/* Black while the video is blanked, and the border colour while the framebuffer is off. False if
 * out of memory. */
bool ts_pvr2_scanout(const uint32_t *regs, const uint8_t *vram, ts_image *image);

/* Whether the picture comes from VRAM: the framebuffer is on and the video is not blanked. */
bool ts_pvr2_scanout_active(const uint32_t *regs);

/* The offset of a pixel's first byte in the 32-bit view. False if it does not come from VRAM. */
bool ts_pvr2_scanout_locate(const uint32_t *regs, int x, int y, uint32_t *location);

/* The ts_image colour that the 16, 24 or 32 bits of a framebuffer pixel show as. */
uint32_t ts_pvr2_scanout_color(uint32_t fb_r_ctrl, uint32_t pixel);

#endif

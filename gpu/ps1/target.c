/* Which picture a draw goes into, for the debugger's views and the vertices of draw records.
 *
 * The GPU knows no framebuffers: only a drawing area, which may be a window of one or all of VRAM,
 * and the area on display. A draw's picture is taken to have the size of the displayed one, and to
 * be that one if the draw is aimed there. While the display is off, the drawing area stands in. */
#include "gpu/ps1/internal.h"

static area point_at(int x, int y) {
    return area_of(x, y, x + 1, y + 1);
}

static area moved_to(area picture, area corner) {
    return area_of(corner.left, corner.top, corner.left + area_width(picture),
                   corner.top + area_height(picture));
}

area ts_ps1_target_of_primitives(const ts_ps1_gpu *gpu) {
    area clip = gpu->drawing_area;
    if (ts_ps1_is_blank(gpu) || area_is_empty(clip)) {
        return clip;
    }
    area shown = ts_ps1_displayed_area(gpu);
    area picture = moved_to(shown, clip);
    area origin = point_at(TS_CLAMP(gpu->offset_x, clip.left, clip.right - 1),
                           TS_CLAMP(gpu->offset_y, clip.top, clip.bottom - 1));
    if (!area_contains(picture, origin)) {
        /* The drawing area holds several buffers, and the offset chooses one. */
        return area_contains(shown, origin) ? shown : moved_to(shown, origin);
    }
    area drawn = area_intersection(picture, clip);
    area middle = point_at((drawn.left + drawn.right) / 2, (drawn.top + drawn.bottom) / 2);
    return area_contains(shown, middle) ? shown : picture;
}

/* One that is in no picture, such as a texture's upload, lies outside that of the primitives. */
area ts_ps1_target_of_transfer(const ts_ps1_gpu *gpu, area place) {
    area drawn = gpu->primitives_target;
    if (ts_ps1_is_blank(gpu)) {
        return area_contains(drawn, place) ? drawn : area_of(0, 0, VRAM_WIDTH, VRAM_HEIGHT);
    }
    area shown = ts_ps1_displayed_area(gpu);
    area middle = point_at((place.left + place.right) / 2, (place.top + place.bottom) / 2);
    if (area_contains(drawn, middle)) {
        return drawn;
    }
    if (area_contains(shown, middle)) {
        return shown;
    }
    if (area_width(place) >= area_width(shown) && 2 * area_height(place) > area_height(shown)) {
        return moved_to(shown, place);
    }
    return area_is_empty(drawn) ? shown : drawn;
}

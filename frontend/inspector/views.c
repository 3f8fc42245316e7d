/* The middle panel: the picture with the selected draw outlined, its texture, and video memory. */
#include <math.h>

#include "debug/heat.h"
#include "frontend/inspector/panels.h"
#include "frontend/inspector/regions.h"

enum { STATUS_HEIGHT = 22 };

/* Where an image lies on its canvas. */
typedef struct placement {
    ui_canvas canvas;
    ui_point from, scale;
    int x, y; /* under the mouse */
    bool pointed;
} placement;

static ui_point on_canvas(const placement *place, float x, float y) {
    /* A vertex may be anywhere, or not a number. */
    const float far = 1e6F;
    return (ui_point){place->from.x + fmaxf(fminf(x, far), -far) * place->scale.x,
                      place->from.y + fmaxf(fminf(y, far), -far) * place->scale.y};
}

/* The wheel keeps the point under the mouse where it is. */
static void navigate(image_view *view, const ui_canvas *canvas) {
    const float zoom = TS_CLAMP(view->zoom + canvas->wheel / 2, 0.0F, 6.0F);
    const float growth = exp2f(zoom - view->zoom);
    const ui_point mouse = {canvas->mouse.x - canvas->from.x - canvas->size.x / 2,
                            canvas->mouse.y - canvas->from.y - canvas->size.y / 2};
    view->pan.x = zoom == 0 ? 0 : mouse.x + (view->pan.x - mouse.x) * growth + canvas->drag.x;
    view->pan.y = zoom == 0 ? 0 : mouse.y + (view->pan.y - mouse.y) * growth + canvas->drag.y;
    view->zoom = zoom;
}

/* They show through transparent texels. */
static void draw_checkers(const ui_canvas *canvas, ui_point from, ui_point to) {
    enum { SIDE = 12 };
    from = (ui_point){fmaxf(from.x, canvas->from.x), fmaxf(from.y, canvas->from.y)};
    to = (ui_point){fminf(to.x, canvas->from.x + canvas->size.x),
                    fminf(to.y, canvas->from.y + canvas->size.y)};
    ui_draw_box(from, to, ts_rgb(44, 46, 52));
    for (int row = 0; from.y + (float)(row * SIDE) < to.y; row++) {
        for (int column = row % 2; from.x + (float)(column * SIDE) < to.x; column += 2) {
            const ui_point corner = {from.x + (float)(column * SIDE), from.y + (float)(row * SIDE)};
            ui_draw_box(corner,
                        (ui_point){fminf(corner.x + SIDE, to.x), fminf(corner.y + SIDE, to.y)},
                        ts_rgb(62, 65, 73));
        }
    }
}

/* `aspect` is the image's width over its height, as it is to be seen. */
static placement show_image(image_view *view, const ts_image *image, float aspect, bool has_alpha) {
    placement place = {.canvas = ui_begin_canvas(STATUS_HEIGHT)};
    const ui_canvas *canvas = &place.canvas;
    navigate(view, canvas);
    const float width = fminf(canvas->size.x, canvas->size.y * aspect) * exp2f(view->zoom);
    const float height = width / aspect;
    place.scale = (ui_point){width / (float)image->width, height / (float)image->height};
    place.from = (ui_point){floorf(canvas->from.x + (canvas->size.x - width) / 2 + view->pan.x),
                            floorf(canvas->from.y + (canvas->size.y - height) / 2 + view->pan.y)};
    const ui_point to = on_canvas(&place, (float)image->width, (float)image->height);
    if (has_alpha) {
        draw_checkers(canvas, place.from, to);
    }
    ui_draw_image(view->texture, place.from, to);
    place.x = ts_float_to_int(floorf((canvas->mouse.x - place.from.x) / place.scale.x));
    place.y = ts_float_to_int(floorf((canvas->mouse.y - place.from.y) / place.scale.y));
    place.pointed = canvas->hovered && place.x >= 0 && place.y >= 0 && place.x < image->width &&
                    place.y < image->height;
    return place;
}

static void end_image(const placement *place, const ts_image *image) {
    ui_end_canvas();
    ui_text(COLOR_DIM, "%dx%d", image->width, image->height);
    if (place->pointed) {
        ui_same_line();
        ui_text(0, " (%d, %d)", place->x, place->y);
        ui_same_line();
        show_color(image->pixels[place->y * image->width + place->x]);
    }
}

/* Dark under light, to be seen on any picture. With `uv_scale`, it follows texture coordinates. */
static void outline(const placement *place, const ts_draw *draw, const ui_point *uv_scale) {
    for (int pass = 0; pass < 2; pass++) {
        for (size_t i = 1; i < draw->vertex_count; i++) {
            const size_t reach = draw->topology == TS_TOPOLOGY_LINES   ? 1
                                 : draw->topology == TS_TOPOLOGY_STRIP ? TS_MIN(i, 2)
                                                                       : i % 3;
            for (size_t back = 1; back <= reach; back++) {
                const ts_vertex *ends[] = {&draw->vertices[i - back], &draw->vertices[i]};
                ui_point points[2];
                for (int end = 0; end < 2; end++) {
                    points[end] = uv_scale ? on_canvas(place, ends[end]->u * uv_scale->x,
                                                       ends[end]->v * uv_scale->y)
                                           : on_canvas(place, ends[end]->x, ends[end]->y);
                }
                ui_draw_line(points[0], points[1], pass ? COLOR_SELECTION : ts_rgba(0, 0, 0, 200),
                             pass ? 1.5F : 3.5F);
            }
        }
    }
}

static void mark_pixel(const placement *place, int x, int y) {
    const ui_point centre = on_canvas(place, (float)x + 0.5F, (float)y + 0.5F);
    const float gap = place->scale.y / 2 + 2;
    for (int arm = 0; arm < 8; arm++) {
        const ui_point way = {(float)((arm % 4 == 0) - (arm % 4 == 1)),
                              (float)((arm % 4 == 2) - (arm % 4 == 3))};
        ui_draw_line((ui_point){centre.x + way.x * gap, centre.y + way.y * gap},
                     (ui_point){centre.x + way.x * (gap + 9), centre.y + way.y * (gap + 9)},
                     arm < 4 ? ts_rgb(0, 0, 0) : ts_rgb(255, 255, 255), arm < 4 ? 4 : 2);
    }
}

static void show_heat_legend(const inspection *subject, const placement *place) {
    const char *unit = subject->overlay == OVERLAY_OVERDRAW ? "primitives" : "cycles";
    if (place->pointed) {
        ui_same_line();
        ui_text(0, " %u %s here", subject->heat.pixels[place->y * subject->heat.width + place->x],
                unit);
    }
    for (int end = 0; end < 2; end++) {
        ui_same_line();
        ui_swatch(ts_heat_color((float)end));
        ui_text(COLOR_DIM, end ? "%u %s" : "0", subject->hottest, unit);
    }
}

static void show_picture(inspector *self) {
    inspection *subject = &self->subject;
    bool changed = ui_choice("##buffer", &subject->buffer, "On display\0Being drawn\0", 140);
    ui_tooltip("With two buffers, a frame's draws go into a picture that is displayed later");
    ui_same_line();
    changed |= ui_choice("##overlay", &subject->overlay, "No heat map\0Overdraw\0Tile cost\0", 140);
    subject->stale |= changed ? STALE_PICTURE | STALE_HISTORY : 0;
    if (!subject->picture.pixels) {
        return;
    }
    /* Modes such as 640x240 have tall pixels. Anything else is a texture or a buffer off screen. */
    const float shape = (float)subject->picture.width / (float)subject->picture.height;
    const placement place = show_image(&self->views[TAB_PICTURE], &subject->picture,
                                       shape > 1.01F && shape < 3 ? 4.0F / 3 : shape, false);
    const ts_listed_draw *listed = inspection_draw(subject);
    if (listed) {
        outline(&place, &listed->draw, NULL);
    }
    if (place.pointed && place.canvas.clicked) {
        inspection_pick_pixel(subject, place.x, place.y);
        self->wanted_lower_tab = LOWER_HISTORY;
    }
    if (subject->has_pixel) {
        mark_pixel(&place, subject->pixel_x, subject->pixel_y);
    }
    end_image(&place, &subject->picture);
    if (subject->heat.pixels) {
        show_heat_legend(subject, &place);
    }
}

static void show_texture(inspector *self) {
    const ts_image *texture = &self->subject.texture;
    const ts_listed_draw *listed = inspection_draw(&self->subject);
    if (!listed || !texture->pixels) {
        ui_text(COLOR_DIM,
                listed ? "The selected draw has no texture." : "Select a draw to see its texture.");
        return;
    }
    const placement place = show_image(&self->views[TAB_TEXTURE], texture,
                                       (float)texture->width / (float)texture->height, true);
    /* Only the PowerVR2 takes coordinates from 0 to 1; the others count texels. */
    const bool normalised =
        self->subject.timeline.replay->gpu->class->console == TS_CONSOLE_DREAMCAST;
    outline(&place, &listed->draw,
            &(ui_point){normalised ? (float)texture->width : 1,
                        normalised ? (float)texture->height : 1});
    end_image(&place, texture);
}

static void frame_region(const placement *place, const vram_region *region) {
    const ts_rect *area = &region->area;
    const ui_point from = on_canvas(place, (float)area->x, (float)area->y);
    const ui_point to =
        on_canvas(place, (float)(area->x + area->width), (float)(area->y + area->height));
    const ui_point corners[] = {
        {from.x - 1, from.y - 1}, {to.x, from.y - 1}, to, {from.x - 1, to.y}};
    for (size_t i = 0; i < TS_COUNT(corners); i++) {
        ui_draw_line(corners[i], corners[(i + 1) % TS_COUNT(corners)], region->color, 1.5F);
    }
}

static void show_vram(inspector *self) {
    const ts_image *vram = &self->subject.vram;
    const ts_listed_draw *listed = inspection_draw(&self->subject);
    if (!vram->pixels) {
        return;
    }
    vram_region regions[MAX_VRAM_REGIONS];
    const size_t count = listed ? find_vram_regions(&listed->draw, regions) : 0;
    const placement place =
        show_image(&self->views[TAB_VRAM], vram, (float)vram->width / (float)vram->height, false);
    for (size_t i = 0; i < count; i++) {
        frame_region(&place, &regions[i]);
    }
    end_image(&place, vram);
    for (size_t i = 0; i < count; i++) {
        ui_same_line();
        ui_text(regions[i].color, " %s", regions[i].name);
    }
}

static void upload_images(inspector *self) {
    const ts_image *images[] = {[TAB_PICTURE] = &self->subject.shown,
                                [TAB_TEXTURE] = &self->subject.texture,
                                [TAB_VRAM] = &self->subject.vram};
    for (size_t i = 0; i < TS_COUNT(images); i++) {
        if (images[i]->pixels) {
            self->views[i].texture = shell_upload(self->shell, self->views[i].texture, images[i]);
        }
    }
    self->uploaded_version = self->subject.version;
}

void panel_views(inspector *self) {
    static const char *const names[TABS] = {"Picture", "Texture", "VRAM", "Geometry"};
    static void (*const shows[TABS])(inspector *) = {show_picture, show_texture, show_vram,
                                                     panel_geometry};
    if (self->uploaded_version != self->subject.version) {
        upload_images(self);
    }
    if (ui_begin_tabs("views")) {
        for (inspector_tab tab = 0; tab < TABS; tab++) {
            if (ui_tab(names[tab], self->force_tab && self->tab == tab) && !self->force_tab &&
                self->tab != tab) {
                self->tab = tab;
                self->subject.stale |= STALE_PICTURE;
            }
        }
        ui_end_tabs();
    }
    self->force_tab = false;
    shows[self->tab](self);
}

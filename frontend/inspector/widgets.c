/* What several panels show in the same way. */
#include "debug/dump.h"
#include "formats/file.h"
#include "frontend/inspector/panels.h"

void show_color(uint32_t color) {
    ts_buffer text = {0};
    ts_put_color(&text, color);
    ui_swatch(color);
    ui_text(0, "%s", ts_buffer_text(&text));
    ts_buffer_free(&text);
}

void show_place(const ts_place *place) {
    const ts_origin *origin = &place->origin;
    const ts_location *location = &place->location;
    if (origin->routine && origin->node >= 0) {
        ui_text(0, origin->part_kind ? "node %d, %s %d" : "node %d", origin->node,
                origin->part_kind, origin->part);
    } else if (location->file) {
        ui_text(0, "%s:%u", ts_path_basename(location->file), location->line);
    } else if (origin->routine || location->symbol) {
        ui_text(0, "%s", origin->routine ? origin->routine : location->symbol);
    } else {
        ui_text(COLOR_DIM, origin->pc ? "0x%08x" : "unknown", origin->pc);
    }
    ts_buffer text = {0};
    ts_put_place(&text, place);
    ui_tooltip(ts_buffer_text(&text));
    ts_buffer_free(&text);
}

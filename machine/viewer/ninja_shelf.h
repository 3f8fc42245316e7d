/* The texture and palette files that a viewer has opened, and the search for one by name. */
#ifndef TS_MACHINE_VIEWER_NINJA_SHELF_H
#define TS_MACHINE_VIEWER_NINJA_SHELF_H

#include "core/buffer.h"
#include "formats/pvr.h"

typedef struct ts_shelved_texture {
    ts_pvr_texture texture;
    const char *path;
    bool in_archive; /* then it goes by its own name, not its file's */
    uint32_t key;    /* a hash of that name */
} ts_shelved_texture;

typedef struct ts_shelved_palette {
    ts_pvr_palette palette;
    const char *path;
    bool given; /* by the user, so that it serves any texture */
} ts_shelved_palette;

typedef struct ts_shelved_file {
    char *path;
    ts_buffer content;
} ts_shelved_file;

/* Empty when zeroed. Errors name the file. */
typedef struct ts_shelf {
    TS_ARRAY(ts_shelved_file) files;
    TS_ARRAY(ts_shelved_texture) textures;
    TS_ARRAY(ts_shelved_palette) palettes;
} ts_shelf;

void ts_shelf_free(ts_shelf *shelf);
/* Keeps a copy of a .pvr, .pvm or .pvp file. */
bool ts_shelf_add(ts_shelf *shelf, const char *path, ts_bytes content, ts_error *error);
/* Adds the file beside `anchor` that has the stem of `name` and this extension, in any letter case,
 * if there is one. */
bool ts_shelf_add_beside(ts_shelf *shelf, const char *anchor, const char *name,
                         const char *extension, ts_error *error);

/* The index of the first texture with the stem of `name`, or SIZE_MAX. */
size_t ts_shelf_find(const ts_shelf *shelf, const char *name);
/* The index of the palette named like the texture, else of the first one given, else SIZE_MAX. */
bool ts_shelf_find_palette(ts_shelf *shelf, size_t texture, size_t *palette, ts_error *error);
const char *ts_shelf_name(const ts_shelf *shelf, size_t texture);

#endif

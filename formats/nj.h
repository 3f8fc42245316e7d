/* Ninja model files, binary (.nj) and text (.nja). Both load into the same thing: a piece of guest
 * memory with its pointers relocated, which the shims can draw as it is. */
#ifndef TS_FORMATS_NJ_H
#define TS_FORMATS_NJ_H

#include "core/buffer.h"
#include "formats/njtree.h"

/* Where the image stands, and how much of a Dreamcast's RAM lies above that. */
#define TS_NJ_BASE 0x8c400000U
enum { TS_NJ_MAX_IMAGE = 12 << 20, TS_NJ_TEXNAME_BYTES = 12, TS_NJ_MAX_TEXTURES = 8192 };

/* Empty when zeroed. Addresses are 0 for what no file has given; the first to give one counts. */
typedef struct ts_nj_file {
    ts_buffer image;
    uint32_t root, texture_list;
    TS_ARRAY(uint32_t) motions;
} ts_nj_file;

/* Each adds a file's content to the image, so motions can come from files of their own. */
typedef bool ts_nj_loader_fn(ts_nj_file *file, ts_bytes bytes, ts_error *error);
ts_nj_loader_fn ts_nj_load, ts_nja_load;
void ts_nj_free(ts_nj_file *file);

static inline ts_nj_space ts_nj_file_space(const ts_nj_file *file) {
    return (ts_nj_space){{file->image.data, file->image.size}, TS_NJ_BASE, UINT32_MAX};
}

/* For the loaders: aligns the image's end and returns its address; checks the image's size. */
uint32_t ts_nj_align(ts_nj_file *file);
bool ts_nj_check_room(const ts_nj_file *file, size_t more, ts_error *error);
bool ts_nj_add_motion(ts_nj_file *file, uint32_t address, ts_error *error);

/* NJS_MOTION, as in memory. */
typedef struct ts_nj_motion {
    uint32_t tracks, frames;
    uint16_t type, format;
} ts_nj_motion;

/* A whole tree, whatever its flags hide. A shared model counts once for each node, and a cached
 * list where it is drawn. */
typedef struct ts_nj_census {
    uint32_t nodes, vertices, triangles;
    uint32_t textures; /* as many as are listed, or as the chunks' highest index needs */
} ts_nj_census;

/* Checks all of the file's tree, texture list and motion headers on the way. */
bool ts_nj_take_census(const ts_nj_file *file, ts_nj_census *census, ts_error *error);
/* NULL if the list has no such name. */
const char *ts_nj_texture_name(const ts_nj_file *file, uint32_t index);
/* Of a file that has passed the census. */
ts_nj_motion ts_nj_motion_of(const ts_nj_file *file, size_t index);

#endif

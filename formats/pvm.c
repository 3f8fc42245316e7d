/* The .pvm archive: a table whose flags say which columns it has, and then a PVRT block for each
 * of its rows. */
#include "formats/describe.h"
#include "formats/pvr.h"

enum { HAS_GLOBAL_INDEX = 1, HAS_SIZE = 2, HAS_FORMAT = 4, HAS_NAME = 8 };
enum { HEADER_BYTES = 12, NUMBER_BYTES = 2, MAX_PADDING = 4096, MAX_TEXTURES = 8192 };

static size_t row_bytes(unsigned flags) {
    return NUMBER_BYTES + (flags & HAS_NAME ? TS_PVR_NAME_BYTES : 0) +
           (flags & HAS_FORMAT ? 2 : 0) + (flags & HAS_SIZE ? 2 : 0) +
           (flags & HAS_GLOBAL_INDEX ? 4 : 0);
}

bool ts_pvm_open(ts_pvm *archive, ts_bytes bytes, ts_error *error) {
    *archive = (ts_pvm){.bytes = bytes};
    if (!ts_bytes_match(bytes, 0, "PVMH") || bytes.size < HEADER_BYTES) {
        return ts_fail(error, "there is no whole PVMH block");
    }
    archive->flags = ts_load16(bytes.data + 8);
    archive->count = ts_load16(bytes.data + 10);
    archive->offset = HEADER_BYTES + archive->count * row_bytes(archive->flags);
    if (archive->count > MAX_TEXTURES) {
        return ts_fail(error, "the archive has more than the limit of %d textures", MAX_TEXTURES);
    }
    return archive->offset <= bytes.size || ts_fail(error, "the archive's table is cut short");
}

static bool at_other_block(ts_bytes bytes, size_t offset) {
    static const char *const tags[] = {"MDLN", "PVMI", "CONV", "IMGC",
                                       "COMM", "PVPL", "PVPN", "GBIX"};
    for (size_t i = 0; i < TS_COUNT(tags); i++) {
        if (ts_bytes_match(bytes, offset, tags[i]) && bytes.size - offset >= 8) {
            return true;
        }
    }
    return false;
}

/* Passes over padding, and over the blocks that only converters read. */
static bool find_texture(ts_pvm *archive) {
    ts_bytes bytes = archive->bytes;
    for (unsigned step = 0; step < MAX_PADDING && archive->offset < bytes.size; step++) {
        if (ts_bytes_match(bytes, archive->offset, "PVRT")) {
            return true;
        }
        bool block = at_other_block(bytes, archive->offset);
        archive->offset += block ? 8 + (size_t)ts_load32(bytes.data + archive->offset + 4) : 1;
    }
    return false;
}

bool ts_pvm_next(ts_pvm *archive, ts_pvr_texture *texture, ts_error *error) {
    ts_bytes bytes = archive->bytes;
    unsigned index = archive->index++;
    if (!find_texture(archive)) {
        return ts_fail(error, "texture %u of %u is missing", index, archive->count);
    }
    ts_bytes block = {bytes.data + archive->offset, bytes.size - archive->offset};
    if (!ts_pvr_parse(texture, block, error)) {
        return ts_fail_in(error, "texture %u", index);
    }
    archive->offset = (size_t)(texture->data.data - bytes.data) + texture->data.size;

    const uint8_t *row = bytes.data + HEADER_BYTES + index * row_bytes(archive->flags);
    if (archive->flags & HAS_NAME) {
        memcpy(texture->name, row + NUMBER_BYTES, TS_PVR_NAME_BYTES);
    }
    if (archive->flags & HAS_GLOBAL_INDEX) {
        texture->has_global_index = true;
        texture->global_index = ts_load32(row + row_bytes(archive->flags) - 4);
    }
    return true;
}

bool ts_pvm_describe(ts_bytes bytes, bool chunks, json_t *info, ts_error *error) {
    (void)chunks;
    ts_pvm archive;
    if (!ts_pvm_open(&archive, bytes, error)) {
        return false;
    }
    ts_json_set_number(info, "count", archive.count);
    for (unsigned i = 0; i < archive.count; i++) {
        ts_pvr_texture texture = {0};
        if (!ts_pvm_next(&archive, &texture, error)) {
            return false;
        }
        json_t *row = ts_json_add_row(info, "textures");
        ts_json_set_number(row, "texture", i);
        ts_json_set_text(row, "name", texture.name);
        ts_pvr_describe_texture(&texture, row);
    }
    return true;
}

/* Opens texture files for the viewers. Names are compared as a disc would: without the folder, the
 * extension or the letter case. */
#include "machine/viewer/ninja_shelf.h"

#include <stdlib.h>
#include <strings.h>

#include "formats/detect.h"
#include "formats/file.h"

void ts_shelf_free(ts_shelf *shelf) {
    for (size_t i = 0; i < shelf->files.count; i++) {
        free(shelf->files.items[i].path);
        ts_buffer_free(&shelf->files.items[i].content);
    }
    free(shelf->files.items);
    free(shelf->textures.items);
    free(shelf->palettes.items);
}

/* A model cannot name a file in another folder. */
static ts_bytes stem_of(const char *name) {
    for (const char *at = name; *at; at++) {
        name = *at == '/' || *at == '\\' ? at + 1 : name;
    }
    const char *dot = strrchr(name, '.');
    bool extension = dot && (strncasecmp(dot, ".pv", 3) == 0 || strncasecmp(dot, ".nj", 3) == 0);
    return (ts_bytes){(const uint8_t *)name, extension ? (size_t)(dot - name) : strlen(name)};
}

static bool same_stem(const char *left, const char *right) {
    ts_bytes a = stem_of(left), b = stem_of(right);
    return a.size == b.size && strncasecmp((const char *)a.data, (const char *)b.data, a.size) == 0;
}

/* Setting bit 5 makes the two cases of a letter alike. */
static uint32_t key_of(const char *name) {
    ts_bytes stem = stem_of(name);
    uint32_t key = 0;
    for (size_t i = 0; i < stem.size; i++) {
        key = key * 131 + (stem.data[i] | 0x20U);
    }
    return key;
}

static bool add_texture(ts_shelf *shelf, const ts_shelved_texture *texture, ts_error *error) {
    ts_shelved_texture *entry = TS_ARRAY_PUSH(&shelf->textures);
    if (!entry) {
        return ts_fail_memory(error);
    }
    *entry = *texture;
    entry->key = key_of(ts_shelf_name(shelf, shelf->textures.count - 1));
    return true;
}

static bool add_archive(ts_shelf *shelf, const char *path, ts_bytes bytes, ts_error *error) {
    ts_pvm archive;
    bool sound = ts_pvm_open(&archive, bytes, error);
    while (sound && archive.index < archive.count) {
        ts_shelved_texture entry = {.path = path, .in_archive = true};
        sound = ts_pvm_next(&archive, &entry.texture, error) && add_texture(shelf, &entry, error);
    }
    return sound;
}

static bool add_palette(ts_shelf *shelf, const char *path, ts_bytes bytes, bool given,
                        ts_error *error) {
    ts_shelved_palette *entry = TS_ARRAY_PUSH(&shelf->palettes);
    if (!entry) {
        return ts_fail_memory(error);
    }
    *entry = (ts_shelved_palette){.path = path, .given = given};
    return ts_pvp_parse(&entry->palette, bytes, error);
}

static bool add_contents(ts_shelf *shelf, const ts_shelved_file *file, bool given,
                         ts_error *error) {
    ts_bytes bytes = ts_buffer_bytes(&file->content);
    ts_shelved_texture entry = {.path = file->path};
    switch (ts_format_detect(bytes)) {
    case TS_FORMAT_PVR:
        return ts_pvr_parse(&entry.texture, bytes, error) && add_texture(shelf, &entry, error);
    case TS_FORMAT_PVM:
        return add_archive(shelf, file->path, bytes, error);
    case TS_FORMAT_PVP:
        return add_palette(shelf, file->path, bytes, given, error);
    default:
        return ts_fail(error, "not a PVR, PVM or PVP file");
    }
}

bool ts_shelf_add(ts_shelf *shelf, const char *path, ts_bytes content, ts_error *error) {
    ts_shelved_file *file = TS_ARRAY_PUSH(&shelf->files);
    if (file) {
        file->path = strdup(path);
        ts_put_bytes(&file->content, content.data, content.size);
    }
    if (!file || !file->path || file->content.failed) {
        return ts_fail_memory(error);
    }
    return add_contents(shelf, file, true, error) || ts_fail_in(error, "%s", path);
}

bool ts_shelf_add_beside(ts_shelf *shelf, const char *anchor, const char *name,
                         const char *extension, ts_error *error) {
    ts_buffer wanted = {0};
    ts_bytes stem = stem_of(name);
    ts_put_bytes(&wanted, stem.data, stem.size);
    ts_put_text(&wanted, extension);
    char *path = ts_path_find_beside(anchor, ts_buffer_text(&wanted));
    ts_buffer_free(&wanted);
    if (!path) {
        return true;
    }
    ts_shelved_file *file = TS_ARRAY_PUSH(&shelf->files);
    if (!file) {
        free(path);
        return ts_fail_memory(error);
    }
    file->path = path;
    return ts_file_read(path, &file->content, error) &&
           (add_contents(shelf, file, false, error) || ts_fail_in(error, "%s", path));
}

const char *ts_shelf_name(const ts_shelf *shelf, size_t texture) {
    const ts_shelved_texture *entry = &shelf->textures.items[texture];
    return entry->in_archive ? entry->texture.name : ts_path_basename(entry->path);
}

size_t ts_shelf_find(const ts_shelf *shelf, const char *name) {
    uint32_t key = key_of(name);
    for (size_t i = 0; i < shelf->textures.count; i++) {
        if (shelf->textures.items[i].key == key && same_stem(ts_shelf_name(shelf, i), name)) {
            return i;
        }
    }
    return SIZE_MAX;
}

static size_t best_palette(const ts_shelf *shelf, const char *name) {
    size_t best = SIZE_MAX;
    for (size_t i = 0; i < shelf->palettes.count; i++) {
        if (same_stem(shelf->palettes.items[i].path, name)) {
            return i;
        }
        best = best == SIZE_MAX && shelf->palettes.items[i].given ? i : best;
    }
    return best;
}

bool ts_shelf_find_palette(ts_shelf *shelf, size_t texture, size_t *palette, ts_error *error) {
    const char *name = ts_shelf_name(shelf, texture);
    if (best_palette(shelf, name) == SIZE_MAX &&
        !ts_shelf_add_beside(shelf, shelf->textures.items[texture].path, name, ".pvp", error)) {
        return false;
    }
    *palette = best_palette(shelf, ts_shelf_name(shelf, texture));
    return true;
}

/* Texture lists. Loading a name copies its texels to VRAM, fills one of the guest's
 * NJS_TEXMEMLIST records, and points the name at it. Names with one global index share a record. */
#include "formats/nj.h"
#include "formats/pvr.h"
#include "hle/ninja/state.h"

#define NO_INDEX UINT32_MAX
#define FAILED UINT32_MAX
enum { IN_MEMORY = 0x40000000, INDEX_GIVEN = 0x00800000, ALIGNMENT = 32, MAX_RECORDS = 8192 };

typedef struct texture_list {
    uint32_t names, count;
} texture_list;

/* NJS_TEXNAME. `handle` is a global index before loading, and the record's address after it. */
typedef struct texture_name {
    uint32_t source, attributes, handle;
} texture_name;

/* NJS_TEXINFO */
typedef struct texture_info {
    uint32_t texels, type, bit_depth, pixel_format, width, height, bytes, flags, address, unused[2];
} texture_info;

/* NJS_TEXMEMLIST */
typedef struct texture_record {
    uint32_t global_index, bank, size_bits, control, state;
    texture_info info;
    uint16_t users, error;
} texture_record;

typedef ts_ninja_surface_block surface;

static surface *find_by_record(ts_ninja *ninja, uint32_t record) {
    for (size_t i = 0; i < ninja->textures.loaded.count; i++) {
        if (ninja->textures.loaded.items[i].record == record) {
            return &ninja->textures.loaded.items[i];
        }
    }
    return NULL;
}

static surface *find_by_index(ts_ninja *ninja, uint32_t global_index) {
    for (size_t i = 0; i < ninja->textures.loaded.count && global_index != NO_INDEX; i++) {
        if (ninja->textures.loaded.items[i].global_index == global_index) {
            return &ninja->textures.loaded.items[i];
        }
    }
    return NULL;
}

/* A record in use has the address of its texels, which is never 0. */
static ts_ninja_texture texture_of(ts_ninja *ninja, uint32_t address) {
    texture_record record = {0};
    uint32_t offset = address - ninja->textures.records;
    if (offset % sizeof record == 0 && offset / sizeof record < ninja->textures.record_count) {
        ts_ninja_read(ninja, address, &record, sizeof record);
    }
    uint32_t size_mask = TS_PVR2_PUT(TS_TSP_U_SIZE, ~0U) | TS_PVR2_PUT(TS_TSP_V_SIZE, ~0U);
    return (ts_ninja_texture){record.size_bits & size_mask, record.control,
                              record.info.address ? NULL : "the texture is not loaded"};
}

/* The address of a name of the current list, or 0. */
static uint32_t name_in_list(ts_ninja *ninja, uint32_t index) {
    const uint8_t *list = ts_nj_at(&ninja->space, ninja->textures.list, sizeof(texture_list));
    uint32_t name = list ? ts_load32(list) + index * TS_NJ_TEXNAME_BYTES : 0;
    bool there =
        list && index < ts_load32(list + 4) && ts_nj_at(&ninja->space, name, TS_NJ_TEXNAME_BYTES);
    return there ? name : 0;
}

static uint32_t handle_of(ts_ninja *ninja, uint32_t name) {
    uint32_t handle = 0;
    ts_ninja_read(ninja, name + offsetof(texture_name, handle), &handle, sizeof handle);
    return handle;
}

ts_ninja_texture ts_ninja_texture_in_list(ts_ninja *ninja, uint32_t index) {
    uint32_t name = name_in_list(ninja, index);
    if (!name) {
        return (ts_ninja_texture){.problem = ninja->textures.list
                                                 ? "the texture list has no such entry"
                                                 : "njSetTexture has set no list"};
    }
    return texture_of(ninja, handle_of(ninja, name));
}

ts_ninja_texture ts_ninja_texture_by_global_index(ts_ninja *ninja, uint32_t global_index) {
    const surface *loaded = find_by_index(ninja, global_index);
    return loaded ? texture_of(ninja, loaded->record)
                  : (ts_ninja_texture){.problem = "the texture is not loaded"};
}

/* Loading */

static uint32_t size_code(uint32_t side) {
    uint32_t code = 0;
    while (8U << code < side) {
        code++;
    }
    return code;
}

static uint32_t control_word(const ts_pvr_texture *texture, uint32_t address) {
    unsigned flags = texture->layout->flags, format = (uint8_t)texture->format;
    if (ts_pvr_has_palette(texture)) {
        format = texture->layout->bits == 4 ? TS_TEXEL_PALETTE_4 : TS_TEXEL_PALETTE_8;
    }
    return TS_PVR2_PUT(TS_TCW_ADDRESS, address / 8) | TS_PVR2_PUT(TS_TCW_FORMAT, format) |
           (flags & TS_PVR_MIPMAPPED ? TS_TCW_MIPMAPPED : 0) | (flags & TS_PVR_VQ ? TS_TCW_VQ : 0) |
           (flags & TS_PVR_ROWS ? TS_TCW_NOT_TWIDDLED : 0) |
           (flags & TS_PVR_STRIDE ? TS_TCW_STRIDE : 0);
}

/* The hardware wants a whole codebook, and three texels before the smallest mipmap level. This
 * fills out what a file leaves off. */
static void lay_out(const ts_pvr_texture *texture, ts_buffer *image) {
    const ts_pvr_layout *layout = texture->layout;
    size_t codebook = texture->codebook_bytes, gap = 0;
    if (layout->flags & TS_PVR_VQ) {
        gap = TS_PVR_CODEBOOK_BYTES - codebook;
    } else if (layout->flags & TS_PVR_MIPMAPPED) {
        gap = (size_t)(3 - layout->padding) * layout->bits / 8;
    }
    size_t size = (texture->data.size + gap + ALIGNMENT - 1) / ALIGNMENT * ALIGNMENT;
    uint8_t *bytes = ts_buffer_extend(image, size);
    if (bytes) {
        memset(bytes, 0, size);
        memcpy(bytes, texture->data.data, codebook);
        memcpy(bytes + codebook + gap, texture->data.data + codebook,
               texture->data.size - codebook);
    }
}

static bool find_free_record(ts_ninja *ninja, uint32_t *record) {
    uint8_t taken[MAX_RECORDS] = {0};
    const ts_ninja_textures *textures = &ninja->textures;
    for (size_t i = 0; i < textures->loaded.count; i++) {
        taken[(textures->loaded.items[i].record - textures->records) / sizeof(texture_record)] =
            true;
    }
    const uint8_t *first = memchr(taken, false, textures->record_count);
    *record = first ? textures->records + (uint32_t)((first - taken) * sizeof(texture_record)) : 0;
    return first != NULL;
}

/* Takes the lowest gap that is large enough. */
static surface *allocate(ts_ninja *ninja, uint32_t size, ts_error *error) {
    __typeof__(&ninja->textures.loaded) loaded = &ninja->textures.loaded;
    surface block = {.address = TS_PVR2_VRAM_SIZE - ninja->frame.texture_bytes, .size = size};
    if (!find_free_record(ninja, &block.record)) {
        ts_fail(error, "all %u records that njInitTexture gave are in use",
                ninja->textures.record_count);
        return NULL;
    }
    size_t place = 0;
    for (; place < loaded->count && block.address + size > loaded->items[place].address; place++) {
        block.address =
            TS_MAX(block.address, loaded->items[place].address + loaded->items[place].size);
    }
    if (block.address + size > TS_PVR2_VRAM_SIZE || !TS_ARRAY_PUSH(loaded)) {
        ts_fail(error, "%u bytes do not fit in the %u of texture memory", size,
                ninja->frame.texture_bytes);
        return NULL;
    }
    memmove(loaded->items + place + 1, loaded->items + place,
            (loaded->count - 1 - place) * sizeof block);
    loaded->items[place] = block;
    return &loaded->items[place];
}

static surface *upload(ts_ninja *ninja, const ts_pvr_texture *texture, uint32_t global_index,
                       ts_error *error) {
    ts_buffer image = {0};
    lay_out(texture, &image);
    surface *block = image.failed && !ts_fail_memory(error)
                         ? NULL
                         : allocate(ninja, (uint32_t)image.size, error);
    if (block) {
        ts_tag tag = ts_ninja_tag(ninja, 0, NULL);
        block->global_index = global_index;
        ts_pvr2_write_vram(ninja->frame.pvr, TS_PVR2_VIEW_64, block->address, image.data,
                           block->size, tag);
        if (texture->layout->flags & TS_PVR_STRIDE) {
            ts_pvr2_write_register(ninja->frame.pvr, TS_PVR2_TEXT_CONTROL,
                                   TS_PVR2_PUT(TS_TEXT_CONTROL_STRIDE, texture->width / 32), tag);
        }
        texture_record record = {
            .global_index = global_index,
            .size_bits = TS_PVR2_PUT(TS_TSP_U_SIZE, size_code(texture->width)) |
                         TS_PVR2_PUT(TS_TSP_V_SIZE, size_code(texture->height)),
            .control = control_word(texture, block->address),
            .info = {.type = (uint32_t)texture->format << 16,
                     .width = texture->width,
                     .height = texture->height,
                     .bytes = block->size,
                     .address = block->address},
        };
        ts_ninja_write(ninja, block->record, &record, sizeof record);
    }
    ts_ninja_charge(ninja, image.size / ALIGNMENT * TS_NINJA_TEXTURE_BLOCK_CYCLES);
    ts_buffer_free(&image);
    return block;
}

static void count_users(ts_ninja *ninja, surface *block, int change) {
    block->users += (uint32_t)change;
    uint16_t users = (uint16_t)block->users;
    ts_ninja_write(ninja, block->record + offsetof(texture_record, users), &users, sizeof users);
}

static bool load(ts_ninja *ninja, uint32_t name, const ts_pvr_texture *texture, ts_error *error) {
    uint32_t global_index = texture->has_global_index ? texture->global_index : NO_INDEX;
    surface *block = find_by_index(ninja, global_index);
    block = block ? block : upload(ninja, texture, global_index, error);
    if (!block) {
        return false;
    }
    count_users(ninja, block, 1);
    ts_ninja_write(ninja, name + offsetof(texture_name, handle), &block->record,
                   sizeof block->record);
    return true;
}

static bool load_name(ts_ninja *ninja, uint32_t address, ts_error *error) {
    texture_name name;
    texture_info info;
    if (!ts_ninja_read(ninja, address, &name, sizeof name)) {
        return ts_fail(error, "its name cannot be read");
    }
    if (!(name.attributes & IN_MEMORY)) {
        ts_unemulated(ninja->context, "loading Ninja textures from the disc");
        return ts_fail(error, "it lacks NJD_TEXATTR_TYPE_MEMORY");
    }
    ts_ninja_read(ninja, name.source, &info, sizeof info);
    ts_bytes bytes = ts_nj_from(&ninja->space, info.texels);
    if (!bytes.data) {
        return ts_fail(error, "bad texel pointer 0x%08x", info.texels);
    }
    ts_pvr_texture texture;
    bool is_file = ts_bytes_match(bytes, 0, "GBIX") || ts_bytes_match(bytes, 0, "PVRT");
    if (is_file ? !ts_pvr_parse(&texture, bytes, error)
                : !ts_pvr_from_texels(&texture, bytes, (uint16_t)(info.type >> 16), info.width,
                                      info.height, error)) {
        return false;
    }
    if (name.attributes & INDEX_GIVEN) {
        texture.has_global_index = true;
        texture.global_index = name.handle;
    }
    return load(ninja, address, &texture, error);
}

static bool read_list(ts_ninja *ninja, uint32_t address, texture_list *list) {
    if (ts_ninja_read(ninja, address, list, sizeof *list) && list->count > TS_NJ_MAX_TEXTURES) {
        ts_ninja_warn(ninja, "the list has more than the limit of %d textures", TS_NJ_MAX_TEXTURES);
        return false;
    }
    return list->names != 0;
}

static void load_list(ts_ninja *ninja, ts_ninja_call *call) {
    texture_list list;
    ts_error error;
    bool loaded = read_list(ninja, call->arg[0], &list);
    for (uint32_t i = 0; loaded && i < list.count && !ts_stopping(ninja->context); i++) {
        loaded = load_name(ninja, list.names + i * TS_NJ_TEXNAME_BYTES, &error);
        if (!loaded) {
            ts_ninja_warn(ninja, "texture %u: %s", i, error.message);
        }
    }
    call->result = loaded ? 1 : FAILED;
}

static void load_archive(ts_ninja *ninja, ts_ninja_call *call) {
    texture_list list;
    ts_pvm archive;
    ts_error error;
    call->result = FAILED;
    if (!ts_ninja_read(ninja, call->arg[1], &list, sizeof list)) {
        return;
    }
    bool loaded = ts_pvm_open(&archive, ts_nj_from(&ninja->space, call->arg[0]), &error);
    for (list.count = 0; loaded && list.count < archive.count; list.count += loaded) {
        ts_pvr_texture texture = {0};
        loaded = ts_pvm_next(&archive, &texture, &error) &&
                 load(ninja, list.names + list.count * TS_NJ_TEXNAME_BYTES, &texture, &error);
    }
    ts_ninja_write(ninja, call->arg[1], &list, sizeof list);
    if (loaded) {
        call->result = 1;
    } else {
        ts_ninja_warn(ninja, "%s", error.message);
    }
}

/* The other routines */

static bool free_record(ts_ninja *ninja, uint32_t address) {
    texture_record record = {.global_index = NO_INDEX};
    return ts_ninja_write(ninja, address, &record, sizeof record);
}

static void release_list(ts_ninja *ninja, ts_ninja_call *call) {
    __typeof__(&ninja->textures.loaded) loaded = &ninja->textures.loaded;
    texture_list list;
    call->result = read_list(ninja, call->arg[0], &list) ? 1 : FAILED;
    for (uint32_t i = 0; call->result == 1 && i < list.count; i++) {
        uint32_t name = list.names + i * TS_NJ_TEXNAME_BYTES;
        surface *block = find_by_record(ninja, handle_of(ninja, name));
        ts_ninja_charge(ninja, TS_NINJA_CALL_CYCLES);
        if (!block) {
            call->result = FAILED;
            continue;
        }
        count_users(ninja, block, -1);
        ts_ninja_write(ninja, name + offsetof(texture_name, handle), &block->global_index, 4);
        if (block->users == 0) {
            free_record(ninja, block->record);
            size_t after = --loaded->count - (size_t)(block - loaded->items);
            memmove(block, block + 1, after * sizeof *block);
        }
    }
}

static void release_all(ts_ninja *ninja, ts_ninja_call *call) {
    (void)call;
    ts_ninja_textures *textures = &ninja->textures;
    textures->loaded.count = 0;
    ts_ninja_charge(ninja, (uint64_t)textures->record_count * TS_NINJA_CHUNK_CYCLES);
    for (uint32_t i = 0; i < textures->record_count; i++) {
        if (!free_record(ninja, textures->records + i * (uint32_t)sizeof(texture_record))) {
            textures->record_count = i;
        }
    }
}

static void init_records(ts_ninja *ninja, ts_ninja_call *call) {
    ninja->textures.records = call->arg[0];
    ninja->textures.record_count = TS_MIN(call->arg[1], MAX_RECORDS);
    release_all(ninja, call);
}

/* Only textures from the disc would pass through this buffer. */
static void init_file_buffer(ts_ninja *ninja, ts_ninja_call *call) {
    (void)ninja;
    (void)call;
}

static void set_info(ts_ninja *ninja, ts_ninja_call *call) {
    texture_info info = {call->arg[1], call->arg[2] << 16, .width = call->arg[3],
                         .height = call->arg[4]};
    ts_ninja_write(ninja, call->arg[0], &info, sizeof info);
}

static void set_name(ts_ninja *ninja, ts_ninja_call *call) {
    texture_name name = {call->arg[1], call->arg[3], call->arg[2]};
    ts_ninja_write(ninja, call->arg[0], &name, sizeof name);
}

static void set_list(ts_ninja *ninja, ts_ninja_call *call) {
    ninja->textures.list = call->arg[0];
    call->result = 1;
}

static void set_palette_bank(ts_ninja *ninja, ts_ninja_call *call) {
    ts_ninja_texture texture = ts_ninja_texture_in_list(ninja, call->arg[0]);
    uint32_t format = TS_PVR2_GET(texture.control, TS_TCW_FORMAT);
    if (texture.problem) {
        ts_ninja_warn(ninja, "texture %u: %s", call->arg[0], texture.problem);
    } else if (format == TS_TEXEL_PALETTE_4 || format == TS_TEXEL_PALETTE_8) {
        uint32_t words[3] = {call->arg[1], texture.size_bits,
                             (texture.control & ~TS_PVR2_PUT(TS_TCW_PALETTE, ~0U)) |
                                 TS_PVR2_PUT(TS_TCW_PALETTE, call->arg[1])};
        uint32_t record = handle_of(ninja, name_in_list(ninja, call->arg[0]));
        ts_ninja_write(ninja, record + offsetof(texture_record, bank), words, sizeof words);
    }
}

const ts_ninja_routine ts_ninja_texture_routines[] = {
    {"njInitTexture", init_records, 0},
    {"njInitTextureBuffer", init_file_buffer, 0},
    {"njExitTexture", release_all, 0},
    {"njSetTextureInfo", set_info, 0},
    {"njSetTextureName", set_name, 0},
    {"njLoadTexture", load_list, 0},
    {"njLoadTexturePvmMemory", load_archive, 0},
    {"njReleaseTexture", release_list, 0},
    {"njReleaseTextureAll", release_all, 0},
    {"njSetTexture", set_list, 0},
    {"njSetPaletteBankNum", set_palette_bank, 0},
    {0},
};

/* Sets up the Ninja library for a viewer, and loads its textures and palettes. */
#include "machine/viewer/ninja_stage.h"

#include <stdlib.h>
#include <strings.h>

#include "formats/nj.h"

#define TEXTURE_LIST (TS_STAGE_RAM + 0x10000)
#define ONE_NAME_LIST (TEXTURE_LIST + 0x10)
#define TEXTURE_INFO (TEXTURE_LIST + 0x20)
#define TEXTURE_NAMES (TEXTURE_LIST + 0x100)
#define TEXTURE_RECORDS (TS_STAGE_RAM + 0x30000)
#define TEXELS (TS_STAGE_RAM + 0x100000) /* the largest texture takes 2.7 MiB */

enum { VGA = 0x31, ARGB8888 = 5, IN_MEMORY_WITH_INDEX = 0x40800000 };
enum { BACK_TOP = 0x464e5e, BACK_BOTTOM = 0x181c24, BANK_COLORS = 16 };
enum { WHITE_FORMAT = 0x0101, WHITE_SIDE = 8 };

/* The palettes in the PowerVR2. Each takes 16 colours or more, so there are never more than this.
 */
typedef struct palette_ram {
    struct {
        size_t palette;
        uint32_t colors, first;
    } loaded[TS_PVR2_PALETTE_ENTRIES / BANK_COLORS];
    size_t count;
    uint32_t used;
} palette_ram;

void ts_stage_destroy(ts_machine *machine) {
    ts_stage *stage = (ts_stage *)machine;
    ts_ninja_destroy(stage->ninja);
    if (machine->gpu) {
        ts_gpu_destroy(machine->gpu);
    }
    free(stage->ram);
    free(stage);
}

void *ts_stage_create(size_t size, const ts_machine_class *class, ts_context *context,
                      ts_error *error) {
    ts_stage *stage = calloc(1, size);
    if (!stage) {
        ts_fail_memory(error);
        return NULL;
    }
    ts_pvr2 *pvr = ts_pvr2_create(context);
    stage->machine = (ts_machine){.class = class, .context = context, .gpu = ts_pvr2_gpu(pvr)};
    stage->ram = calloc(1, TS_SH4_RAM_SIZE);
    stage->ninja =
        pvr && stage->ram ? ts_ninja_create_alone(context, pvr, stage->ram, error) : NULL;
    if (!stage->ninja) {
        ts_stage_destroy(&stage->machine);
        ts_fail_memory(error);
        return NULL;
    }
    return stage;
}

const char *ts_stage_setting(const char *setting, const char *name) {
    size_t size = strlen(name);
    return strncasecmp(setting, name, size) == 0 && setting[size] == '=' ? setting + size + 1
                                                                         : NULL;
}

static void put_list(ts_stage *stage, uint32_t address, uint32_t names, size_t count) {
    ts_store32(ts_stage_at(stage, address), names);
    ts_store32(ts_stage_at(stage, address + 4), (uint32_t)count);
}

static bool load_texture(ts_stage *stage, const ts_pvr_texture *texture, uint32_t index) {
    uint32_t name = TEXTURE_NAMES + index * TS_NJ_TEXNAME_BYTES;
    memcpy(ts_stage_at(stage, TEXELS), texture->data.data, texture->data.size);
    put_list(stage, ONE_NAME_LIST, name, 1);
    TS_STAGE_CALL(stage, "njSetTextureInfo",
                  {TEXTURE_INFO, TEXELS, texture->format, texture->width, texture->height});
    TS_STAGE_CALL(stage, "njSetTextureName", {name, TEXTURE_INFO, index, IN_MEMORY_WITH_INDEX});
    return TS_STAGE_CALL(stage, "njLoadTexture", {ONE_NAME_LIST}).result == 1;
}

/* Returns the palette's first entry. Without a file, it is a ramp of greys. */
static uint32_t load_palette(ts_stage *stage, palette_ram *ram, const ts_shelf *shelf,
                             size_t palette, uint32_t colors) {
    for (size_t i = 0; i < ram->count; i++) {
        if (ram->loaded[i].palette == palette && ram->loaded[i].colors == colors) {
            return ram->loaded[i].first;
        }
    }
    uint32_t first = (ram->used + colors - 1) / colors * colors;
    if (first + colors > TS_PVR2_PALETTE_ENTRIES) {
        ts_warn(stage->machine.context, "the palettes do not all fit in the PowerVR2");
        return 0;
    }
    const ts_pvr_palette *file =
        palette == SIZE_MAX ? NULL : &shelf->palettes.items[palette].palette;
    for (uint32_t i = 0; i < colors; i++) {
        uint32_t grey = 0xff000000U | i * UINT8_MAX / (colors - 1) * 0x010101U;
        ts_store32(ts_stage_at(stage, TEXELS + 4 * i),
                   file && i < file->count ? ts_pvp_argb(file, i) : grey);
    }
    TS_STAGE_CALL(stage, "njSetPaletteData", {first, colors, TEXELS});
    ram->loaded[ram->count++] = (__typeof__(ram->loaded[0])){palette, colors, first};
    ram->used = first + colors;
    return first;
}

static bool load_shelved(ts_stage *stage, palette_ram *ram, ts_shelf *shelf, size_t shelved,
                         uint32_t index, ts_error *error) {
    ts_pvr_texture texture = shelf->textures.items[shelved].texture;
    if (!load_texture(stage, &texture, index)) {
        ts_warn(stage->machine.context, "%s is left out, as VRAM is full",
                ts_shelf_name(shelf, shelved));
        return true;
    }
    if (!ts_pvr_has_palette(&texture)) {
        return true;
    }
    size_t palette = SIZE_MAX;
    if (!ts_shelf_find_palette(shelf, shelved, &palette, error)) {
        return false;
    }
    if (palette == SIZE_MAX) {
        ts_warn(stage->machine.context,
                "%s is shown in greys; give its .pvp palette after the file",
                ts_shelf_name(shelf, shelved));
    }
    uint32_t first = load_palette(stage, ram, shelf, palette, 1U << texture.layout->bits);
    TS_STAGE_CALL(stage, "njSetPaletteBankNum", {index, first / BANK_COLORS});
    return true;
}

bool ts_stage_start(ts_stage *stage, ts_shelf *shelf, const size_t *textures, size_t count,
                    ts_error *error) {
    uint8_t white_texels[WHITE_SIDE * WHITE_SIDE * 2];
    memset(white_texels, UINT8_MAX, sizeof white_texels);
    ts_pvr_texture white = {.format = WHITE_FORMAT,
                            .width = WHITE_SIDE,
                            .height = WHITE_SIDE,
                            .data = {white_texels, sizeof white_texels}};
    /* What the textures leave of VRAM goes to the TA. */
    size_t bytes = 0;
    for (size_t i = 0; i < count; i++) {
        const ts_pvr_texture *texture =
            textures[i] == SIZE_MAX ? &white : &shelf->textures.items[textures[i]].texture;
        bytes += texture->data.size + (texture->codebook_bytes ? TS_PVR_CODEBOOK_BYTES : 0) + 128;
    }
    TS_STAGE_CALL(stage, "njSetTextureMemorySize", {(uint32_t)TS_MIN(bytes, TS_PVR2_VRAM_SIZE)});
    TS_STAGE_CALL(stage, "njInitSystem", {VGA, ARGB8888, 1});
    TS_STAGE_CALL(stage, "njSetBackColor", {BACK_TOP, BACK_TOP, BACK_BOTTOM});
    TS_STAGE_CALL(stage, "njInitTexture", {TEXTURE_RECORDS, (uint32_t)count});
    TS_STAGE_CALL(stage, "njSetPaletteMode", {TS_PVR_ARGB8888});
    put_list(stage, TEXTURE_LIST, TEXTURE_NAMES, count);
    TS_STAGE_CALL(stage, "njSetTexture", {TEXTURE_LIST});

    palette_ram ram = {0};
    for (uint32_t i = 0; i < count; i++) {
        if (textures[i] == SIZE_MAX) {
            load_texture(stage, &white, i);
        } else if (!load_shelved(stage, &ram, shelf, textures[i], i, error)) {
            return false;
        }
    }
    return true;
}

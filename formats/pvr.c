/* The .pvr texture and its .pvp palette. */
#include "formats/pvr.h"

#include "formats/describe.h"

enum { MIN_SIDE = 8, MAX_SIDE = 1024, STRIDE_UNIT = 32, CODE_BYTES = 8, MAX_GBIX_BYTES = 64 };

static const ts_pvr_layout layouts[] = {
    {"twiddled", 0x01, 16, 0, 0},
    {"twiddled, mipmapped", 0x02, 16, 1, TS_PVR_MIPMAPPED},
    {"vq", 0x03, 16, 0, TS_PVR_VQ},
    {"vq, mipmapped", 0x04, 16, 3, TS_PVR_VQ | TS_PVR_MIPMAPPED},
    {"4-bit palette", 0x05, 4, 0, 0},
    {"4-bit palette, mipmapped", 0x06, 4, 3, TS_PVR_MIPMAPPED},
    {"8-bit palette", 0x07, 8, 0, 0},
    {"8-bit palette, mipmapped", 0x08, 8, 3, TS_PVR_MIPMAPPED},
    {"rectangle", 0x09, 16, 0, TS_PVR_ROWS},
    {"stride", 0x0b, 16, 0, TS_PVR_ROWS | TS_PVR_STRIDE},
    {"twiddled rectangle", 0x0d, 16, 0, 0},
    {"small vq", 0x10, 16, 0, TS_PVR_VQ | TS_PVR_SMALL_CODEBOOK},
    {"small vq, mipmapped", 0x11, 16, 3, TS_PVR_VQ | TS_PVR_SMALL_CODEBOOK | TS_PVR_MIPMAPPED},
    {"twiddled, mipmapped for DMA", 0x12, 16, 3, TS_PVR_MIPMAPPED},
};

static const char *pixel_format_name(unsigned format) {
    static const char *const names[] = {"argb1555", "rgb565", "argb4444", "yuv422",
                                        "bump",     NULL,     "argb8888"};
    return format < TS_COUNT(names) ? names[format] : NULL;
}

static bool is_side(uint32_t side) {
    return side >= MIN_SIDE && side <= MAX_SIDE && (side & (side - 1)) == 0;
}

static bool check_size(const ts_pvr_texture *texture, ts_error *error) {
    uint32_t width = texture->width, height = texture->height;
    const char *rule = NULL;
    if (texture->layout->flags & TS_PVR_STRIDE) {
        if (width == 0 || width % STRIDE_UNIT || width > MAX_SIDE || height == 0 ||
            height > MAX_SIDE) {
            rule = "a stride texture is a multiple of 32 wide, and 1024 is the limit";
        }
    } else if (!is_side(width) || !is_side(height)) {
        rule = "each side is a power of 2 from 8 to the limit of 1024";
    } else if (texture->layout->flags & TS_PVR_MIPMAPPED && width != height) {
        rule = "a mipmapped texture is square";
    }
    return !rule || ts_fail(error, "the texture is %u x %u, but %s", width, height, rule);
}

static uint32_t codebook_entries(const ts_pvr_texture *texture) {
    unsigned flags = texture->layout->flags;
    bool mipmapped = flags & TS_PVR_MIPMAPPED;
    if (!(flags & TS_PVR_SMALL_CODEBOOK) || texture->width > 64) {
        return 256;
    }
    return texture->width <= 16 ? 16 : (texture->width == 32 ? 32U : 128U) << mipmapped;
}

bool ts_pvr_from_texels(ts_pvr_texture *texture, ts_bytes bytes, uint16_t format, uint32_t width,
                        uint32_t height, ts_error *error) {
    *texture = (ts_pvr_texture){.format = format, .width = width, .height = height};
    for (size_t i = 0; i < TS_COUNT(layouts); i++) {
        if (layouts[i].code == format >> 8) {
            texture->layout = &layouts[i];
        }
    }
    const ts_pvr_layout *layout = texture->layout;
    if (!layout) {
        return ts_fail(error, "unknown texture data format 0x%02x", format >> 8);
    }
    if (!ts_pvr_has_palette(texture) && (uint8_t)format > TS_PVR_BUMP) {
        return ts_fail(error, "unknown texture pixel format %u", (uint8_t)format);
    }
    if (!check_size(texture, error)) {
        return false;
    }
    uint32_t texels = width * height;
    if (layout->flags & TS_PVR_MIPMAPPED) {
        texels = layout->padding + (4 * texels - 1) / 3;
    }
    texture->data = (ts_bytes){bytes.data, texels * layout->bits / 8};
    if (layout->flags & TS_PVR_VQ) {
        texture->codebook_bytes = codebook_entries(texture) * CODE_BYTES;
        texture->data.size = texture->codebook_bytes + texels / 4;
    }
    return texture->data.size <= bytes.size ||
           ts_fail(error, "the texture is cut short: it needs %zu bytes and has %zu",
                   texture->data.size, bytes.size);
}

bool ts_pvr_parse(ts_pvr_texture *texture, ts_bytes bytes, ts_error *error) {
    size_t start = 0;
    bool indexed = ts_bytes_match(bytes, 0, "GBIX");
    if (indexed) {
        for (start = 12; start < MAX_GBIX_BYTES && !ts_bytes_match(bytes, start, "PVRT");) {
            start++;
        }
    }
    if (!ts_bytes_match(bytes, start, "PVRT")) {
        return ts_fail(error, "there is no PVRT block");
    }
    ts_reader reader = ts_reader_of(bytes);
    ts_reader_seek(&reader, start + 8);
    uint16_t format = (uint16_t)ts_read_u32(&reader);
    uint16_t width = ts_read_u16(&reader), height = ts_read_u16(&reader);
    if (reader.failed) {
        return ts_fail(error, "the PVRT header is cut short");
    }
    ts_bytes texels = {bytes.data + reader.offset, ts_reader_left(&reader)};
    if (!ts_pvr_from_texels(texture, texels, format, width, height, error)) {
        return false;
    }
    texture->has_global_index = indexed;
    texture->global_index = indexed ? ts_load32(bytes.data + 8) : 0;
    return true;
}

void ts_pvr_describe_texture(const ts_pvr_texture *texture, json_t *object) {
    ts_json_set_number(object, "width", texture->width);
    ts_json_set_number(object, "height", texture->height);
    ts_json_set_text(object, "pixel_format", pixel_format_name((uint8_t)texture->format));
    ts_json_set_text(object, "layout", texture->layout->name);
    ts_json_set_number(object, "bytes", (int64_t)texture->data.size);
    if (texture->has_global_index) {
        ts_json_set_number(object, "global_index", texture->global_index);
    }
}

bool ts_pvr_describe(ts_bytes bytes, bool chunks, json_t *info, ts_error *error) {
    (void)chunks;
    ts_pvr_texture texture;
    if (!ts_pvr_parse(&texture, bytes, error)) {
        return false;
    }
    ts_pvr_describe_texture(&texture, info);
    return true;
}

bool ts_pvp_parse(ts_pvr_palette *palette, ts_bytes bytes, ts_error *error) {
    ts_reader reader = ts_reader_of(bytes);
    ts_reader_seek(&reader, 8);
    palette->pixel_format = ts_read_u16(&reader);
    ts_read_span(&reader, 4); /* where in the console's palette it wants to be */
    palette->count = ts_read_u16(&reader);
    bool wide = palette->pixel_format == TS_PVR_ARGB8888;
    palette->colors = ts_read_span(&reader, (size_t)palette->count * (wide ? 4 : 2));
    if (!ts_bytes_match(bytes, 0, "PVPL") || reader.failed) {
        return ts_fail(error, "there is no whole PVPL block");
    }
    if (!wide && palette->pixel_format > TS_PVR_ARGB4444) {
        return ts_fail(error, "unknown palette pixel format %u", palette->pixel_format);
    }
    return palette->count <= TS_PVR_PALETTE_ENTRIES ||
           ts_fail(error, "the palette has more than the limit of %d colours",
                   TS_PVR_PALETTE_ENTRIES);
}

/* Repeats a channel's bits to fill a byte, as the PowerVR2 does. A missing channel is full. */
static uint32_t widen(uint32_t color, unsigned low, unsigned bits) {
    if (bits == 0) {
        return UINT8_MAX;
    }
    uint32_t value = ts_bits(color, low, bits) << (8 - bits);
    for (; bits < 8; bits *= 2) {
        value |= value >> bits;
    }
    return value;
}

uint32_t ts_pvp_argb(const ts_pvr_palette *palette, unsigned index) {
    static const uint8_t widths[3][4] = {{5, 5, 5, 1}, {5, 6, 5, 0}, {4, 4, 4, 4}};
    if (palette->pixel_format == TS_PVR_ARGB8888) {
        return ts_load32(palette->colors + (size_t)index * 4);
    }
    uint32_t color = ts_load16(palette->colors + (size_t)index * 2), argb = 0;
    for (unsigned channel = 0, low = 0; channel < 4; channel++) {
        unsigned bits = widths[palette->pixel_format][channel];
        argb |= widen(color, low, bits) << 8 * channel;
        low += bits;
    }
    return argb;
}

bool ts_pvp_describe(ts_bytes bytes, bool chunks, json_t *info, ts_error *error) {
    (void)chunks;
    ts_pvr_palette palette;
    if (!ts_pvp_parse(&palette, bytes, error)) {
        return false;
    }
    ts_json_set_number(info, "colors", palette.count);
    ts_json_set_text(info, "pixel_format", pixel_format_name(palette.pixel_format));
    return true;
}

/* TMD, the model format of libgs: a table of objects, each with vertices, normals and packets.
 *
 * One table describes every kind of packet. The parser, `info` and the shims all read packets
 * through it. */
#ifndef TS_FORMATS_TMD_H
#define TS_FORMATS_TMD_H

#include "core/error.h"
#include "core/reader.h"

enum {
    TS_TMD_ID = 0x41,
    TS_TMD_FIXP = 1, /* header flag: pointers are addresses, not offsets from the object table */
    TS_TMD_HEADER_SIZE = 12,
    TS_TMD_OBJECT_SIZE = 28,
    TS_TMD_VECTOR_SIZE = 8,
    TS_TMD_MAX_OBJECTS = 65536,
    TS_TMD_MAX_PACKETS = 1 << 20, /* of all objects together, which may share them */
};

/* The bytes of a packet's first word. */
enum { TS_TMD_OLEN, TS_TMD_ILEN, TS_TMD_FLAG, TS_TMD_MODE };
/* Bits of `mode`, which mirror those of a GP0 command. */
enum { TS_TMD_TGE = 1, TS_TMD_ABE = 2, TS_TMD_TME = 4, TS_TMD_QUAD = 8, TS_TMD_IIP = 16 };
/* Bits of `flag`. */
enum { TS_TMD_LGT = 1, TS_TMD_FCE = 2, TS_TMD_GRD = 4 };

typedef enum ts_tmd_shape { TS_TMD_POLYGON, TS_TMD_LINE, TS_TMD_SPRITE } ts_tmd_shape;

typedef struct ts_tmd_kind {
    const char *name;
    ts_tmd_shape shape;
    uint8_t mode;     /* without ABE */
    bool gradated;    /* lit, with a colour for each corner */
    uint8_t size;     /* in bytes, with the first word */
    uint8_t corners;  /* vertices */
    uint8_t normals;  /* 0, 1 or `corners` */
    uint8_t colors;   /* 0, 1 or `corners` */
    uint8_t color_at; /* byte offsets in the packet */
    uint8_t index_at;
} ts_tmd_kind;

enum { TS_TMD_KIND_COUNT = 26 };
extern const ts_tmd_kind ts_tmd_kinds[TS_TMD_KIND_COUNT];

/* The kind of the packet whose first word is `head`, or NULL. Like libgs, this goes by TGE rather
 * than LGT and ignores the lengths, which GsLinkObject4 overwrites. */
const ts_tmd_kind *ts_tmd_kind_of(const uint8_t *head);

TS_INLINE unsigned ts_tmd_vertex(const ts_tmd_kind *kind, const uint8_t *packet, size_t corner) {
    size_t step = kind->normals > 1 ? 4 : 2;
    return ts_load16(packet + kind->index_at + (kind->normals ? 2 : 0) + corner * step);
}

TS_INLINE unsigned ts_tmd_normal(const ts_tmd_kind *kind, const uint8_t *packet, size_t corner) {
    return ts_load16(packet + kind->index_at + (kind->normals > 1 ? corner * 4 : 0));
}

/* With the byte above the colour, which in the first word repeats the mode. */
TS_INLINE uint32_t ts_tmd_color(const ts_tmd_kind *kind, const uint8_t *packet, size_t corner) {
    return ts_load32(packet + kind->color_at + (kind->colors > 1 ? corner * 4 : 0));
}

/* Of a textured polygon: U and V, with CBA above them at corner 0 and TSB at corner 1. A sprite's
 * TSB is likewise the upper half of word 0, but its U, V and CBA are word 1 and its size word 2. */
TS_INLINE uint32_t ts_tmd_uv(const uint8_t *packet, size_t corner) {
    return ts_load32(packet + 4 + corner * 4);
}

/* An entry of the object table. */
typedef struct ts_tmd_object {
    uint32_t vertices, vertex_count;
    uint32_t normals, normal_count;
    uint32_t packets, packet_count;
    int32_t scale;
} ts_tmd_object;

ts_tmd_object ts_tmd_read_entry(const uint8_t *entry);

/* A checked file. It points into the caller's bytes. */
typedef struct ts_tmd {
    ts_bytes bytes;
    uint32_t object_count;
    bool fixed;    /* FIXP */
    uint32_t base; /* what a pointer to the object table would hold */
} ts_tmd;

/* Checks every pointer, packet and index. */
bool ts_tmd_parse(ts_bytes bytes, ts_tmd *tmd, ts_error *error);
/* With its pointers turned into offsets in the file. */
ts_tmd_object ts_tmd_get_object(const ts_tmd *tmd, uint32_t index);

#endif

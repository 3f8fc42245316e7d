/* The draw record: what a GPU says about one primitive, in the same shape for every GPU.
 *
 * A record and all that it points to are valid only during the call that delivers it. */
#ifndef TS_CORE_DRAW_H
#define TS_CORE_DRAW_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

/* Where a draw came from. Strings are NULL and numbers -1 where they do not apply. */
typedef struct ts_origin {
    uint32_t pc;         /* the guest instruction that wrote it, or called the shim; 0 if unknown */
    const char *routine; /* the shim, such as "GsSortObject4" */
    uint32_t model;      /* guest address of the model or object; 0 if none */
    int32_t node;        /* object or node index */
    const char *node_name; /* for formats that name their nodes */
    const char *part_kind; /* what `part` counts: "packet", "chunk" or "shape" */
    int32_t part;
} ts_origin;

typedef struct ts_vertex {
    float x, y;      /* pixels from the top left of the picture that is being drawn */
    float z;         /* 1/w; 0 on a GPU that has no depth */
    float u, v;      /* as the hardware takes them */
    uint32_t color;  /* packed as in ts_image */
    uint32_t offset; /* the offset colour, where there is one */
} ts_vertex;

typedef enum ts_topology {
    TS_TOPOLOGY_STRIP, /* a triangle strip; also a triangle, quad or rectangle, in strip order */
    TS_TOPOLOGY_TRIANGLES, /* three vertices to each triangle */
    TS_TOPOLOGY_LINES,     /* a line through all the vertices */
} ts_topology;

typedef enum ts_state_type {
    TS_STATE_NUMBER,
    TS_STATE_FLAG,
    TS_STATE_ADDRESS, /* shown in hexadecimal */
    TS_STATE_TEXT,
} ts_state_type;

/* One field of decoded state, under its snake_case hardware name. */
typedef struct ts_state {
    const char *name;
    ts_state_type type;
    int64_t number;
    const char *text;
} ts_state;

typedef struct ts_draw {
    uint32_t frame;
    uint32_t index;   /* within the frame */
    const char *kind; /* "triangle", "quad", "rectangle", "fill", "strip", "sprite", ... */
    ts_topology topology;
    const ts_vertex *vertices;
    size_t vertex_count;
    const ts_state *state;
    size_t state_count;
    uint32_t cycles; /* modelled cost, in the GPU's own clock */
    ts_origin origin;
    int32_t slot; /* PlayStation ordering-table slot, or -1 */
} ts_draw;

typedef void ts_draw_fn(void *user, const ts_draw *draw);

/* private */
static inline ts_state ts_state_number(const char *name, int64_t number) {
    return (ts_state){name, TS_STATE_NUMBER, number, NULL};
}

static inline ts_state ts_state_flag(const char *name, bool flag) {
    return (ts_state){name, TS_STATE_FLAG, flag, NULL};
}

static inline ts_state ts_state_address(const char *name, uint32_t address) {
    return (ts_state){name, TS_STATE_ADDRESS, address, NULL};
}

static inline ts_state ts_state_text(const char *name, const char *text) {
    return (ts_state){name, TS_STATE_TEXT, 0, text};
}

/* NULL if the draw has no such field. */
static inline const ts_state *ts_draw_state(const ts_draw *draw, const char *name) {
    for (size_t i = 0; i < draw->state_count; i++) {
        if (strcmp(draw->state[i].name, name) == 0) {
            return &draw->state[i];
        }
    }
    return NULL;
}
/* end private */

#endif

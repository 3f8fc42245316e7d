/* NVF, the scene format of the Nintendo 64 SDK: an IFF file in which each chunk is one node of a
 * graph. There are two layouts and no version field; both are read into the same structures.
 *
 * A scene may span several files, called modules, whose nodes share one numbering here. Once a
 * scene is linked, every index in it is valid and its hierarchy has no loop. */
#ifndef TS_FORMATS_NVF_H
#define TS_FORMATS_NVF_H

#include "core/buffer.h"
#include "core/error.h"

#define TS_NVF_NULL UINT32_MAX

enum {
    TS_NVF_MAX_SIZE = 16 << 20,
    TS_NVF_MAX_NODES = 1 << 16,
    TS_NVF_MAX_CHUNKS = TS_NVF_MAX_NODES + 1024,
    TS_NVF_MAX_NAME = 255,
    TS_NVF_MAX_DEPTH = 256,
    TS_NVF_MAX_FIELDS = 8,
    TS_NVF_MAX_TILES = 7,
    TS_NVF_GROUPS = 32,
    TS_NVF_CACHE_SLOTS = 80,
    TS_NVF_TMEM_SIZE = 4096,
};

/* clang-format off */
typedef enum ts_nvf_kind {
    TS_NVF_UNKNOWN,
    TS_NVF_NOPR, TS_NVF_SWCH, TS_NVF_LODD, TS_NVF_MDUL,
    TS_NVF_XLAT, TS_NVF_ROTX, TS_NVF_ROTY, TS_NVF_ROTZ, TS_NVF_RXYZ, TS_NVF_RZXY, TS_NVF_ORNT,
    TS_NVF_SCAL, TS_NVF_CSCL, TS_NVF_POSC, TS_NVF_ORIC, TS_NVF_SCLC, TS_NVF_DRUC, TS_NVF_DIRC,
    TS_NVF_PATH, TS_NVF_XFMI, TS_NVF_SK22, TS_NVF_SKP2, TS_NVF_SKU2,
    TS_NVF_FLOT, TS_NVF_ANMF, TS_NVF_FNCC, TS_NVF_FNCL, TS_NVF_FNCH,
    TS_NVF_PCAM, TS_NVF_DFOG, TS_NVF_BGCL, TS_NVF_MRKR, TS_NVF_LTST, TS_NVF_LGTD, TS_NVF_LGTP,
    TS_NVF_SHAP, TS_NVF_MTRL, TS_NVF_TXTR, TS_NVF_TXIM, TS_NVF_TLUT,
    TS_NVF_GEOM, TS_NVF_AGEO, TS_NVF_VTXI, TS_NVF_ENVG, TS_NVF_EVVN, TS_NVF_EVVC,
    TS_NVF_KINDS,
} ts_nvf_kind;
/* clang-format on */

/* What a link may lead to. */
typedef enum ts_nvf_role {
    TS_NVF_ANY,
    TS_NVF_GEOMETRY,
    TS_NVF_MATERIAL,
    TS_NVF_TEXTURE,
    TS_NVF_IMAGE,
    TS_NVF_PALETTE,
    TS_NVF_LIGHT_SET,
    TS_NVF_LIGHT,
    TS_NVF_FUNCTION,
    TS_NVF_INTERPOLATOR,
    TS_NVF_ENVELOPE,
} ts_nvf_role;

/* Some items of one of the scene's arrays. */
typedef struct ts_nvf_range {
    uint32_t first, count;
} ts_nvf_range;

typedef struct ts_nvf_link {
    uint32_t node;
    ts_nvf_role role;
} ts_nvf_link;

enum {
    TS_NVF_CULL_FRONT = 1,
    TS_NVF_CULL_BACK = 2,
    TS_NVF_Z_BUFFER = 4,
    TS_NVF_VERTEX_ALPHA = 8,
    TS_NVF_VERTEX_COLOR = 16,
};

typedef struct ts_nvf_shape {
    uint8_t flags;
    struct ts_nvf_pass {
        uint8_t blend_color[4], alpha_compare, alpha_dither, cycle, blender[2][4];
        uint16_t render_mode;
    } passes[2]; /* without fog, and with it */
} ts_nvf_shape;

typedef struct ts_nvf_material {
    uint8_t lighting, smooth, effect, env_color_mode;
    uint8_t combiner[2][2][2][4]; /* by fog, by cycle, colour then alpha, A to D */
} ts_nvf_material;

/* A tile's corners can be animated, so they are the texture's fields 0 to 3: s0, s1, t0, t1. */
typedef struct ts_nvf_tile {
    uint32_t texel_offset;
    uint16_t stride;
    uint8_t format, lut_offset, clamp[2], shift[2], mask[2];
} ts_nvf_tile;

typedef struct ts_nvf_texture {
    uint16_t scaling[2];
    uint8_t mipmap, detail, filter, perspective, yuv_convert;
    ts_nvf_range tiles;
} ts_nvf_texture;

typedef struct ts_nvf_vertex {
    int16_t position[3];
    uint8_t color[4]; /* or a signed normal, and alpha */
    int16_t st[2];
    uint16_t picks[3]; /* of a computed vertex: its entries in the tables of each track */
} ts_nvf_vertex;

enum { TS_NVF_COORDS, TS_NVF_NORMALS, TS_NVF_TEX_COORDS, TS_NVF_TRACKS };

/* One step of drawing a mesh through the vertex cache. */
typedef struct ts_nvf_step {
    enum {
        TS_NVF_SET_RGBA,
        TS_NVF_SET_ST,
        TS_NVF_SET_XY,
        TS_NVF_SET_Z,
        TS_NVF_SET_PRIMITIVE,
        TS_NVF_LOAD,
        TS_NVF_TRIANGLE,
    } action;
    uint8_t slots[3];
    uint8_t count;  /* of vertices to load */
    uint32_t value; /* what is set; or the first vertex to load, counted within the mesh */
} ts_nvf_step;

/* What one joint adds to one position or normal of a combine group. */
typedef struct ts_nvf_term {
    uint16_t joint, index;
    bool is_normal;
    float vector[3], weight;
} ts_nvf_term;

/* A run of an envelope's vertices that are computed in one way. */
typedef struct ts_nvf_group {
    enum { TS_NVF_RIGID, TS_NVF_MORPH, TS_NVF_COMBINE, TS_NVF_GROUP_TYPES } type;
    ts_nvf_range vertices; /* counted within the mesh */
    uint16_t joints[2], coords, normals;
    /* Morph: where the tables begin in `values`, and how many there are. Combine: the terms. */
    ts_nvf_range data;
} ts_nvf_group;

/* `count` records in `values`, each a time and then `width` numbers. */
typedef struct ts_nvf_keys {
    uint32_t first, count, width;
    bool linear;
} ts_nvf_keys;

typedef struct ts_nvf_mesh {
    ts_nvf_range vertices, steps, groups;
    uint32_t triangles, joints;
    ts_nvf_keys tracks[TS_NVF_TRACKS];
} ts_nvf_mesh;

typedef struct ts_nvf_node {
    ts_nvf_kind kind;
    const char *name;
    uint32_t module, offset;
    bool old;                               /* is in the old layout */
    ts_nvf_range values;                    /* all of its fields */
    ts_nvf_range fields[TS_NVF_MAX_FIELDS]; /* in `values`, by the numbers that references use */
    ts_nvf_range children[3];               /* in `links`; only a skeleton has more than one list */
    ts_nvf_range uses;                      /* in `links`: geometry, lights, functions and so on */
    uint32_t group;                         /* of a shape, marker or level of detail */
    uint32_t first_reference, incoming;     /* of the references from it, and the count to it */
    union {
        uint32_t word; /* a camera's group mask, a module's id, a skeleton's flip, a clear depth */
        ts_nvf_shape shape;
        ts_nvf_material material;
        ts_nvf_texture texture;
        struct {
            uint32_t address;
            ts_bytes bytes;
        } image[2];
        struct {
            uint8_t format;
            ts_bytes colors;
        } palette;
        ts_nvf_keys keys; /* a Hermite key has its values, then their slopes */
        ts_nvf_mesh mesh;
    };
} ts_nvf_node;

typedef struct ts_nvf_reference {
    struct ts_nvf_end {
        uint32_t node;
        uint16_t field, index;
        uint32_t value; /* where that is in `values` */
    } target, source;
    uint16_t size;
    bool rounds;
    uint32_t module, offset;
    uint32_t next; /* from the same source */
} ts_nvf_reference;

typedef struct ts_nvf_chunk {
    char magic[5];
    uint32_t offset, size;
    uint32_t node; /* or TS_NVF_NULL */
    bool skipped;
} ts_nvf_chunk;

typedef struct ts_nvf_external {
    uint32_t module;
    const char *name;
} ts_nvf_external;

typedef struct ts_nvf_module {
    ts_buffer file;
    bool old;
    ts_bytes symbols, comment;
    ts_nvf_range chunks, nodes, roots, externals;
} ts_nvf_module;

/* Empty when zeroed. */
typedef struct ts_nvf {
    TS_ARRAY(ts_nvf_module) modules;
    TS_ARRAY(ts_nvf_chunk) chunks;
    TS_ARRAY(ts_nvf_node) nodes;
    TS_ARRAY(ts_nvf_link) links;
    TS_ARRAY(float) values; /* the file's whole-number fields too */
    TS_ARRAY(ts_nvf_reference) references;
    TS_ARRAY(ts_nvf_external) externals;
    TS_ARRAY(ts_nvf_tile) tiles;
    TS_ARRAY(ts_nvf_vertex) vertices;
    TS_ARRAY(ts_nvf_step) steps;
    TS_ARRAY(ts_nvf_group) groups;
    TS_ARRAY(ts_nvf_term) terms;
    const ts_nvf_external *missing; /* a symbol that no module has; links to it are null */
} ts_nvf;

/* Reads a copy of a file as the next module. After a failure the scene can only be freed. */
bool ts_nvf_add_module(ts_nvf *nvf, ts_bytes bytes, ts_error *error);
/* Joins the modules and checks the graph. A failure gives the module at fault. */
bool ts_nvf_link_modules(ts_nvf *nvf, uint32_t *faulty_module, ts_error *error);
void ts_nvf_free(ts_nvf *nvf);

const char *ts_nvf_magic(ts_nvf_kind kind);
ts_nvf_role ts_nvf_role_of(ts_nvf_kind kind);
/* The time of the last key of any animation, or 0. */
float ts_nvf_last_key(const ts_nvf *nvf);

static inline float *ts_nvf_field(const ts_nvf *nvf, const ts_nvf_node *node, unsigned field) {
    return nvf->values.items + node->fields[field].first;
}

/* The node that a list of links has at `index`; NULL for a null link or past the list's end. */
static inline const ts_nvf_node *ts_nvf_follow(const ts_nvf *nvf, ts_nvf_range list,
                                               uint32_t index) {
    const uint32_t node =
        index < list.count ? nvf->links.items[list.first + index].node : TS_NVF_NULL;
    return node == TS_NVF_NULL ? NULL : &nvf->nodes.items[node];
}

/* Places in the `uses` of a shape and of a texture. */
enum { TS_NVF_SHAPE_GEOMETRY, TS_NVF_SHAPE_MATERIAL, TS_NVF_SHAPE_TEXTURE };
enum { TS_NVF_TEXTURE_IMAGE, TS_NVF_TEXTURE_PALETTE };

#endif

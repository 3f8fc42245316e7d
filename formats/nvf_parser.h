/* What the readers of NVF chunks share. A fault fails the reader, after which every count reads as
 * zero, so a chunk is read straight through and checked once. */
#ifndef TS_FORMATS_NVF_PARSER_H
#define TS_FORMATS_NVF_PARSER_H

#include "formats/nvf.h"

#define TS_NVF_EXTERNAL 0x80000000U

typedef struct ts_nvf_parser {
    ts_nvf *nvf;
    ts_nvf_module *module;
    ts_reader *in; /* over one chunk's payload */
    ts_nvf_node *node;
    char fault[128]; /* empty if the chunk was just too short */
} ts_nvf_parser;

void ts_nvf_reject(ts_nvf_parser *parser, const char *format, ...) TS_PRINTF(2, 3);
/* `count`, if the chunk has room left for that many items of `size` bytes. */
uint32_t ts_nvf_fit(ts_nvf_parser *parser, uint32_t count, size_t size);
/* `index`, if it is below `count`. */
uint32_t ts_nvf_check_index(ts_nvf_parser *parser, const char *what, uint32_t index,
                            uint32_t count);
ts_nvf_range ts_nvf_read_floats(ts_nvf_parser *parser, uint32_t count);
ts_nvf_range ts_nvf_read_links(ts_nvf_parser *parser, uint32_t count, ts_nvf_role role);

/* Appends an item with this initializer to one of the scene's arrays. */
#define TS_NVF_APPEND(parser, array, ...)                                 \
    ts_nvf_store(parser, TS_ARRAY_PUSH(&(parser)->nvf->array),            \
                 &(__typeof__(*(parser)->nvf->array.items)){__VA_ARGS__}, \
                 sizeof(__typeof__(*(parser)->nvf->array.items)))
void ts_nvf_store(ts_nvf_parser *parser, void *place, const void *item, size_t size);

ts_nvf_kind ts_nvf_kind_of(const char *magic);
/* Reads all of `parser->node` that follows its name. */
void ts_nvf_read_node(ts_nvf_parser *parser);
void ts_nvf_read_geometry(ts_nvf_parser *parser);
void ts_nvf_read_interpolator(ts_nvf_parser *parser);
void ts_nvf_read_envelope_vertices(ts_nvf_parser *parser);

#endif

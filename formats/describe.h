/* What `info` says of a file, as a JSON object; the front end also shows it as text. */
#ifndef TS_FORMATS_DESCRIBE_H
#define TS_FORMATS_DESCRIBE_H

#include <jansson.h>

#include "core/error.h"
#include "core/reader.h"

/* Adds fields to `info`, which already has "format": numbers, strings, and arrays of flat objects,
 * which the text form shows as tables. `chunks` asks for an array "chunks" of all chunks or
 * packets too. */
typedef bool ts_describe_fn(ts_bytes bytes, bool chunks, json_t *info, ts_error *error);

ts_describe_fn ts_tmd_describe, ts_tim_describe, ts_nj_describe, ts_nja_describe, ts_pvr_describe,
    ts_pvm_describe, ts_pvp_describe, ts_nvf_describe;

void ts_json_set_number(json_t *object, const char *key, int64_t value);
/* Any bytes are safe: what is not printable UTF-8 is replaced. NULL gives null. */
json_t *ts_json_text(const char *text);
void ts_json_set_text(json_t *object, const char *key, const char *text);
/* As "0x8c010000". */
void ts_json_set_address(json_t *object, const char *key, uint32_t address);
/* Appends an empty object to the array `key`, which is made if it is missing, and returns it. */
json_t *ts_json_add_row(json_t *object, const char *key);

#endif

/* Describes any file that tilesort reads. */
#ifndef TS_DEBUG_INFO_H
#define TS_DEBUG_INFO_H

#include "core/options.h"
#include "formats/describe.h"

/* Fills the object `info`. `console` is for a raw binary. Errors name the file. */
bool ts_describe_file(const char *path, ts_console console, bool chunks, json_t *info,
                      ts_error *error);

#endif

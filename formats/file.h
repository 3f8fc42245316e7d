/* Host files: read whole within a limit, and written whole or not at all. Errors name the file. */
#ifndef TS_FORMATS_FILE_H
#define TS_FORMATS_FILE_H

#include <stdio.h>

#include "core/buffer.h"
#include "core/error.h"

#define TS_MAX_FILE_SIZE (256 * TS_MIB)

/* Replaces the content of `content`. An empty file is no error here. */
bool ts_file_read(const char *path, ts_buffer *content, ts_error *error);
/* The same for no more than it takes to tell the format, from a file of any size. */
bool ts_file_read_start(const char *path, ts_buffer *content, ts_error *error);
/* As ts_file_read, for a caller that names the file in errors itself. */
bool ts_file_read_unnamed(const char *path, ts_buffer *content, ts_error *error);

/* The path of `name` as seen from the folder that holds the file `anchor`. `name` may use
 * backslashes and any letter case. The caller frees the result; NULL if there is no such file. */
char *ts_path_find_beside(const char *anchor, const char *name);
/* The same by plain joining, for a file that need not exist. An absolute name stays as it is. */
char *ts_path_beside(const char *anchor, const char *name);
const char *ts_path_basename(const char *path);
/* Creates the folders above the file `path` that are missing. */
bool ts_path_make_parents(const char *path, ts_error *error);

/* A file that is being written. Until it is committed, an older file of that name stays as it is.
 */
typedef struct ts_output {
    FILE *stream;
    char *path;
    char *target;
    char *temporary;
    int failure;
} ts_output;

bool ts_output_open(ts_output *output, const char *path, ts_error *error);
/* A failure is kept until the commit, which reports it. */
void ts_output_write(ts_output *output, const void *data, size_t size);
/* Either one closes the output. Discarding a closed or zeroed one does nothing. */
bool ts_output_commit(ts_output *output, ts_error *error);
void ts_output_discard(ts_output *output);

bool ts_file_write(const char *path, ts_bytes content, ts_error *error);

#endif

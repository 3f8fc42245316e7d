/* Input scripts: controller states by frame, as text. docs/ci.md describes the format.
 *
 *     60 start            # from frame 60 on, the first pad holds Start
 *     64 none
 *     90-99 pad2 a x=-128 # for these ten frames only
 */
#ifndef TS_FORMATS_INPUT_H
#define TS_FORMATS_INPUT_H

#include "core/buffer.h"
#include "core/error.h"
#include "core/pad.h"

/* From `frame` on, `port` is in this state. */
typedef struct ts_input_change {
    uint64_t frame;
    unsigned port;
    unsigned rank; /* of the changes of one frame, the highest wins */
    ts_pad pad;
} ts_input_change;

/* Empty when zeroed. */
typedef struct ts_input {
    TS_ARRAY(ts_input_change) changes; /* by frame */
    size_t next;
    ts_pad pads[TS_PAD_PORTS];
} ts_input;

enum { TS_MAX_INPUT_LINES = 1000000 };

/* Errors name the line. */
bool ts_input_parse(ts_input *input, ts_bytes bytes, ts_error *error);
bool ts_input_read(ts_input *input, const char *path, ts_error *error);
void ts_input_free(ts_input *input);

/* Brings `pads` to their states in `frame`, which is no earlier than in the last call. */
void ts_input_advance(ts_input *input, uint32_t frame);
void ts_input_rewind(ts_input *input);

/* Appends the line that sets a port to this state. */
void ts_input_put_line(ts_buffer *script, uint32_t frame, unsigned port, const ts_pad *pad);

#endif

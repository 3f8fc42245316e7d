/* Recording a GPU's journal to a file, as .tscap or, for the PlayStation, .psxgpu.
 *
 * A capture is the GPU's observer from its opening to its end. */
#ifndef TS_DEBUG_CAPTURE_H
#define TS_DEBUG_CAPTURE_H

#include "debug/place.h"
#include "gpu/gpu.h"
#include "machine/tilesort.h"

typedef struct ts_capture ts_capture;

/* Open it between frames, and as early as you can: it learns origins also before `first_frame`. The
 * format is .psxgpu if the name says so. Errors name the file. */
ts_capture *ts_capture_open(const char *path, ts_gpu *gpu, ts_locator locator, uint32_t first_frame,
                            ts_error *error);
/* Call after each frame of the GPU has ended. False once writing has failed: the commit says why.
 */
bool ts_capture_end_frame(ts_capture *capture, const ts_frame_stats *stats);
/* Makes the frames so far readable, and gives the name of the unfinished .tscap file. */
const char *ts_capture_flush(ts_capture *capture);

/* Either one frees the capture. The commit fails if no frame was recorded. */
bool ts_capture_commit(ts_capture *capture, ts_error *error);
void ts_capture_discard(ts_capture *capture);

#endif

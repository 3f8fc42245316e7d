/* Comparing two pictures by their red, green and blue. */
#ifndef TS_DEBUG_IMAGE_DIFF_H
#define TS_DEBUG_IMAGE_DIFF_H

#include "core/buffer.h"
#include "core/image.h"

typedef struct ts_diff_rules {
    unsigned tolerance; /* for each channel */
    const ts_rect *ignored;
    size_t ignored_count;
} ts_diff_rules;

typedef struct ts_image_diff {
    bool same_size;
    uint32_t pixels; /* that differ, counting those that only one picture has */
    ts_rect bounds;
    unsigned largest; /* difference in a channel */
} ts_image_diff;

/* `picture`, unless it is NULL, gets `b` dimmed, with the differing pixels in magenta and the
 * ignored ones in blue. */
ts_image_diff ts_diff_images(const ts_image *a, const ts_image *b, const ts_diff_rules *rules,
                             ts_image *picture);
/* "12 pixels differ, within x 3..8, y 4..5, by up to 16 levels" */
void ts_put_image_diff(ts_buffer *text, const ts_image_diff *diff, const ts_image *a,
                       const ts_image *b);

#endif

/* The digest beside a golden image: the last draws that led to it, with their source lines.
 * docs/formats.md lays it out. */
#ifndef TS_DEBUG_REGRESS_DIGEST_H
#define TS_DEBUG_REGRESS_DIGEST_H

#include "core/image.h"
#include "debug/draw_list.h"

/* What is added to the golden's name. */
#define TS_DIGEST_SUFFIX ".draws"

bool ts_digest_encode(const ts_draw_list *list, const ts_image *golden, ts_buffer *digest);
/* Into an empty list. Fails if the digest was made for another picture than `golden`. */
bool ts_digest_decode(ts_bytes digest, const ts_image *golden, ts_draw_list *list, ts_error *error);

#endif

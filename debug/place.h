/* Where a draw came from, with the source line: as stored in files, as JSON and as text. */
#ifndef TS_DEBUG_PLACE_H
#define TS_DEBUG_PLACE_H

#include "core/buffer.h"
#include "core/draw.h"
#include "formats/describe.h"
#include "machine/machine.h"

/* Says where in the source a guest address is. */
typedef struct ts_locator {
    ts_location (*locate)(void *user, uint32_t pc); /* may be NULL */
    void *user;
} ts_locator;

/* By the symbols of the machine's program, if it has one. */
ts_locator ts_machine_locator(const ts_machine *machine);
ts_location ts_locate(ts_locator locator, uint32_t pc);

typedef struct ts_place {
    ts_origin origin;
    ts_location location;
    int32_t slot; /* in the ordering table, or -1 */
} ts_place;

/* The `origin` object of `dump`, `pixel` and `lint`. */
json_t *ts_place_json(const ts_place *place);
/* As "game.c:42 in main, slot 3", with what is known. */
void ts_put_place(ts_buffer *text, const ts_place *place);

/* The stored forms. A string, which may be NULL, is a byte that says whether it is there, and then
 * its characters and their NUL. What is read points into the reader's bytes. */
void ts_store_text(ts_buffer *to, const char *text);
const char *ts_read_text(ts_reader *from);
void ts_store_origin(ts_buffer *to, const ts_origin *origin);
ts_origin ts_read_origin(ts_reader *from);
void ts_store_location(ts_buffer *to, const ts_location *location);
ts_location ts_read_location(ts_reader *from);

#endif

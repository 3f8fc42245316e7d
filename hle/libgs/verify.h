/* --hle verify: runs a shim and the real routine from the same state, and compares. */
#ifndef TS_HLE_LIBGS_VERIFY_H
#define TS_HLE_LIBGS_VERIFY_H

#include "hle/libgs/gs.h"

typedef struct ts_gs_verifier ts_gs_verifier;

ts_gs_verifier *ts_gs_verifier_create(void);
void ts_gs_verifier_destroy(ts_gs_verifier *verifier);

/* The host routine for a ts_gs_bound. The guest goes on with what the real routine did. */
uint32_t ts_gs_verify_call(ts_ps1_call *call);

/* What a shim does while `rehearsing` is reported through these. */
void ts_gs_verify_note_write(ts_libgs *gs, const uint8_t *bytes, size_t size);
void ts_gs_verify_note_gp1(ts_libgs *gs, uint32_t word);
/* Excuses a byte that the GPU ignores and that the real routine leaves to chance. */
void ts_gs_verify_excuse(ts_libgs *gs, uint32_t address);

/* What a call is known to write to. */
typedef struct ts_gs_outputs {
    uint32_t arguments[4];
    uint32_t first_packet, end_packet;
} ts_gs_outputs;

/* Appends the name of the field that holds `address`. False, with nothing appended, if it lies in
 * none of the call's arguments, packets or ordering table, nor in a variable of the library.
 * `name` may be NULL. */
bool ts_gs_name_field(ts_libgs *gs, const ts_gs_outputs *outputs, uint32_t address,
                      ts_buffer *name);

#endif

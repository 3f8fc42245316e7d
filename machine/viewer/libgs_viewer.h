/* What the TMD and TIM viewers share: a PlayStation GPU, and the libgs shims with RAM of their own.
 * A viewer does what a small libgs program would, with the host in place of the CPU. */
#ifndef TS_MACHINE_VIEWER_LIBGS_VIEWER_H
#define TS_MACHINE_VIEWER_LIBGS_VIEWER_H

#include "formats/tim.h"
#include "hle/libgs/libgs.h"
#include "hle/libgs/types.h"
#include "machine/machine.h"

/* Guest addresses. From TS_VIEWER_FREE up, RAM is the viewer's own. */
#define TS_VIEWER_ARGUMENT 0x80010000U
#define TS_VIEWER_OT 0x80010100U
#define TS_VIEWER_TAGS 0x80010200U
#define TS_VIEWER_FREE 0x80020200U
enum { TS_VIEWER_OT_LENGTH = 14 };

typedef struct ts_libgs_viewer {
    ts_machine machine;
    ts_libgs *gs;
    ts_gs_rect screen; /* in video memory, but its width in pixels */
    ts_buffer file;    /* for a viewer that needs it after the constructor */
} ts_libgs_viewer;

/* `size` is that of the viewer's struct, which begins with a ts_libgs_viewer. */
void *ts_libgs_viewer_create(ts_context *context, const ts_machine_class *class, size_t size,
                             ts_error *error);
void ts_libgs_viewer_destroy(ts_machine *machine);

/* Reads the request's settings, each of which must be one of the NULL-terminated `names` and a
 * number, into `values`. */
bool ts_libgs_viewer_settings(const ts_view_request *request, const char *const *names,
                              uint32_t *values, ts_error *error);

uint8_t *ts_libgs_viewer_memory(ts_libgs_viewer *viewer, uint32_t address);
/* Copies a structure to guest memory for the next call, and returns its address. */
uint32_t ts_libgs_viewer_pass(ts_libgs_viewer *viewer, const void *data, size_t size);
void ts_libgs_viewer_upload(ts_libgs_viewer *viewer, ts_gs_rect rect, uint32_t pixels);

void ts_libgs_viewer_open_screen(ts_libgs_viewer *viewer, ts_gs_rect screen);
/* Clears the screen, and the ordering table. */
void ts_libgs_viewer_begin_frame(ts_libgs_viewer *viewer);
void ts_libgs_viewer_show(ts_libgs_viewer *viewer, bool is_24_bit);

/* The factor by which the camera's zoom enlarges the picture. */
double ts_libgs_viewer_magnification(const ts_libgs_viewer *viewer);

#endif

/* What the two Dreamcast viewers share: a PowerVR2, RAM and the Ninja shims, with no CPU. A viewer
 * stands in for the guest: it puts structs in RAM and calls the routines that a program would. */
#ifndef TS_MACHINE_VIEWER_NINJA_STAGE_H
#define TS_MACHINE_VIEWER_NINJA_STAGE_H

#include "hle/ninja/ninja.h"
#include "machine/machine.h"
#include "machine/viewer/ninja_shelf.h"

enum { TS_STAGE_WIDTH = 640, TS_STAGE_HEIGHT = 480, TS_STAGE_CLOCK_HZ = TS_DC_CLOCK_HZ };

/* RAM below the model's image. The viewer's own part has 64 KiB. */
#define TS_STAGE_RAM 0x8c000000U
#define TS_STAGE_OWN TS_STAGE_RAM

typedef struct ts_stage {
    ts_machine machine;
    ts_ninja *ninja;
    uint8_t *ram;
} ts_stage;

/* Allocates a viewer of `size` bytes that begins with its stage. */
void *ts_stage_create(size_t size, const ts_machine_class *class, ts_context *context,
                      ts_error *error);
void ts_stage_destroy(ts_machine *machine);

/* Starts the library and loads textures of the shelf as its current list, each with its place for
 * its global index. SIZE_MAX stands for plain white. */
bool ts_stage_start(ts_stage *stage, ts_shelf *shelf, const size_t *textures, size_t count,
                    ts_error *error);

static inline uint8_t *ts_stage_at(ts_stage *stage, uint32_t address) {
    return stage->ram + (address - TS_STAGE_RAM);
}

/* TS_STAGE_CALL(stage, "njTranslate", {0}, {x, y, z}): the integer arguments, then the floats. */
#define TS_STAGE_CALL(stage, routine, ...) \
    ts_ninja_run((stage)->ninja, routine, (ts_ninja_call){__VA_ARGS__})

/* The value if the setting is NAME=VALUE, or NULL. */
const char *ts_stage_setting(const char *setting, const char *name);

#endif

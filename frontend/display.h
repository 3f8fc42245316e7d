/* What both windows need before they can open: a display, and their libraries.
 *
 * SDL2, GLFW and OpenGL are loaded when a window is first wanted. Linking them would make every
 * headless run load some fifty libraries, which takes longer than the run itself, and would fail
 * where they are not installed. */
#ifndef TS_FRONTEND_DISPLAY_H
#define TS_FRONTEND_DISPLAY_H

#include "core/base.h"
#include "core/error.h"

/* A function of a library, and where in a table of pointers it goes. */
typedef struct display_function {
    const char *name;
    size_t offset;
} display_function;

/* Fails unless the environment names a display. */
bool display_check(ts_error *error);
bool display_load(const char *library, const display_function *functions, size_t count, void *table,
                  ts_error *error);

#endif

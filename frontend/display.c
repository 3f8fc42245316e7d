#include "frontend/display.h"

#include <dlfcn.h>
#include <stdlib.h>

bool display_check(ts_error *error) {
    static const char *const variables[] = {"DISPLAY", "WAYLAND_DISPLAY"};
    for (size_t i = 0; i < TS_COUNT(variables); i++) {
        const char *value = getenv(variables[i]);
        if (value && *value) {
            return true;
        }
    }
    return ts_fail(error, "there is no display to open a window on; use --headless");
}

bool display_load(const char *library, const display_function *functions, size_t count, void *table,
                  ts_error *error) {
    void *handle = dlopen(library, RTLD_NOW | RTLD_GLOBAL);
    for (size_t i = 0; i < count; i++) {
        void *address = handle ? dlsym(handle, functions[i].name) : NULL;
        if (!address) {
            return ts_fail(error, "a window needs %s (%s); install it, or use --headless", library,
                           dlerror());
        }
        memcpy((char *)table + functions[i].offset, &address, sizeof address);
    }
    return true;
}

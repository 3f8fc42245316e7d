#include "cpu/r3000/unicorn_library.h"

#include <dlfcn.h>
#include <sys/mman.h>

#include "core/base.h"

#define LIBRARY_NAME "libunicorn.so.2"

/* Unicorn 2.0 reserves 1 GiB for its translations, and ends the process if it cannot. */
static bool has_room(void) {
    const size_t size = 1056 * TS_MIB;
    void *probe = mmap(NULL, size, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    return probe != MAP_FAILED && munmap(probe, size) == 0;
}

bool ts_unicorn_load(ts_unicorn_library *library, ts_error *error) {
#define DESCRIBE(name) {"uc_" #name, offsetof(ts_unicorn_library, name)},
    static const struct {
        const char *name;
        size_t offset;
    } functions[] = {TS_UNICORN_FUNCTIONS(DESCRIBE)};

    if (!has_room()) {
        return ts_fail(error, "Unicorn needs over 1 GiB of address space; use --cpu native");
    }
    library->handle = dlopen(LIBRARY_NAME, RTLD_LAZY | RTLD_LOCAL | RTLD_NODELETE);
    if (!library->handle) {
        return ts_fail(error, "the Unicorn back end needs its library: %s", dlerror());
    }
    for (size_t i = 0; i < TS_COUNT(functions); i++) {
        void *function = dlsym(library->handle, functions[i].name);
        if (!function) {
            return ts_fail(error, LIBRARY_NAME " has no %s", functions[i].name);
        }
        memcpy((char *)library + functions[i].offset, (void *)&function, sizeof function);
    }
    return true;
}

void ts_unicorn_unload(ts_unicorn_library *library) {
    if (library->handle) {
        dlclose(library->handle);
    }
}

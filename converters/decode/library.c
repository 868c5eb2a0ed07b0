/* SPDX-License-Identifier: MIT */
#include "converters/decode/library.h"

#include <dlfcn.h>
#include <string.h>

#ifdef __APPLE__
enum { THIS_SYSTEM = 1 };
#else
enum { THIS_SYSTEM = 0 };
#endif

bool epd_library_load(const struct epd_library *library, const char *format_name, void *calls,
                      struct epd_error *error)
{
    /* Never closed: GLib cannot be unloaded, and the next file finds the library ready. */
    void *handle = dlopen(library->files[THIS_SYSTEM], RTLD_LAZY | RTLD_LOCAL);
    if (!handle)
        return epd_fail(error, EPD_ERROR_DATA,
                        "reading %s needs a library that cannot be loaded (%s); install it, on "
                        "Debian with: sudo apt install %s",
                        format_name, dlerror(), library->package);
    uint8_t *next = calls;
    for (const char *name = library->names; *name; name += strlen(name) + 1) {
        void *call = dlsym(handle, name);
        if (!call)
            return epd_fail(error, EPD_ERROR_DATA,
                            "the installed %s is too old to read %s, as it lacks %s; install a "
                            "newer %s",
                            library->files[THIS_SYSTEM], format_name, name, library->package);
        memcpy(next, (const void *)&call, sizeof call);
        next += sizeof call;
    }
    return true;
}

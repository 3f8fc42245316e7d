/* What marks a function as part of the shared library. */
#ifndef TS_CORE_API_H
#define TS_CORE_API_H

#define TS_VERSION "0.1.0"
#define TS_API __attribute__((visibility("default")))

#endif

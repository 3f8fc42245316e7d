/* Vector kernels: written once with GCC vector types, and compiled for each instruction set.
 *
 * The Makefile compiles every file named *_kernel.c once for each set, with TS_VECTOR_BYTES (16, 32
 * or 64) and TS_KERNEL_ISA defined. Such a file names its entry point TS_KERNEL(ts_name). A plain
 * file declares all the versions with TS_DECLARE_KERNEL(function_type, ts_name) and chooses one
 * with TS_PICK_KERNEL(isa, ts_name), which gives NULL for TS_ISA_SCALAR.
 *
 * Intrinsics go under #if on the compiler's own macros (__AVX512BW__, __AVX2__, __SSE2__) together
 * with the width, and always have a portable twin: `make WIDE=1` tests the 64-byte kernel on hosts
 * without AVX-512 by compiling it for AVX2. */
#ifndef TS_CORE_VECTOR_H
#define TS_CORE_VECTOR_H

#include "core/base.h"
#include "core/options.h"

#if defined(__x86_64__)
#define TS_DECLARE_KERNEL(type, name) type name##_sse2, name##_avx2, name##_avx512
#define TS_PICK_KERNEL(isa, name)             \
    ((isa) == TS_ISA_SSE2     ? name##_sse2   \
     : (isa) == TS_ISA_AVX2   ? name##_avx2   \
     : (isa) == TS_ISA_AVX512 ? name##_avx512 \
                              : NULL)
#elif defined(__aarch64__)
#define TS_DECLARE_KERNEL(type, name) type name##_neon
#define TS_PICK_KERNEL(isa, name) ((isa) == TS_ISA_NEON ? name##_neon : NULL)
#else
#define TS_DECLARE_KERNEL(type, name) type name##_none
#define TS_PICK_KERNEL(isa, name) NULL
#endif

#ifdef TS_VECTOR_BYTES
#define TS_KERNEL_JOIN(name, isa) name##_##isa
#define TS_KERNEL_NAME(name, isa) TS_KERNEL_JOIN(name, isa)
#define TS_KERNEL(name) TS_KERNEL_NAME(name, TS_KERNEL_ISA)

enum { TS_LANES16 = TS_VECTOR_BYTES / 2, TS_LANES32 = TS_VECTOR_BYTES / 4 };

typedef uint8_t ts_vu8 __attribute__((vector_size(TS_VECTOR_BYTES)));
typedef uint16_t ts_vu16 __attribute__((vector_size(TS_VECTOR_BYTES)));
typedef int16_t ts_vi16 __attribute__((vector_size(TS_VECTOR_BYTES)));
typedef uint32_t ts_vu32 __attribute__((vector_size(TS_VECTOR_BYTES)));
typedef int32_t ts_vi32 __attribute__((vector_size(TS_VECTOR_BYTES)));
typedef float ts_vf32 __attribute__((vector_size(TS_VECTOR_BYTES)));
#endif

#endif

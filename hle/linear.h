/* cglm's vectors and matrices, held to its scalar code. Its SSE and NEON paths add in other orders
 * or fuse, so they would give other bits on other hosts. Its sines come from libm: do not use its
 * rotations. Include cglm only through this header. */
#ifndef TS_HLE_LINEAR_H
#define TS_HLE_LINEAR_H

#include <math.h>
#include <stdlib.h>

#pragma push_macro("__SSE__")
#pragma push_macro("__SSE2__")
#pragma push_macro("__AVX__")
#pragma push_macro("__ARM_NEON")
#pragma push_macro("__ARM_NEON_FP")
#undef __SSE__
#undef __SSE2__
#undef __AVX__
#undef __ARM_NEON
#undef __ARM_NEON_FP

#define CGLM_ALL_UNALIGNED
#include <cglm/affine.h>
#include <cglm/mat4.h>
#include <cglm/quat.h>
#include <cglm/vec2.h>

#pragma pop_macro("__SSE__")
#pragma pop_macro("__SSE2__")
#pragma pop_macro("__AVX__")
#pragma pop_macro("__ARM_NEON")
#pragma pop_macro("__ARM_NEON_FP")

#if defined(CGLM_SIMD) || defined(CGLM_SSE_FP) || defined(CGLM_NEON_FP)
#error "cglm has chosen vector code"
#endif

#endif

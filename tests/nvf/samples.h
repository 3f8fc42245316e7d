/* Scenes that both the tests and the fuzzer's seeds use, as text for nvf_build. */
#ifndef TS_TESTS_NVF_SAMPLES_H
#define TS_TESTS_NVF_SAMPLES_H

#include "tests/nvf/builder.h"

#define NVF_TRIANGLE " b 0 0 0 0 0 w 1 b 0 1 2"
#define NVF_OLD_TRIANGLE " w 1 b 0 0 0 0 w 1 b 0 1 2"

/* One vertex of each kind between two joints. Joint 0 is at (10, 0, 0) and twice as large; joint 1
 * is at (0, 20, 0), turned a quarter about Z. The shape is node 0. */
#define NVF_STILL " 1 0 0 0 1 0 0 0 1 "
#define NVF_TURNED " 0 1 0 -1 0 0 0 0 1 "
#define NVF_RIGID " h 1 1 3 0 0 b 127 0 0 255 h 0 0 "
#define NVF_ENVELOPE_LOADS " h 0 0 b 0 1 h 0 0 b 1 1 h 0 0 b 2 1 "
#define NVF_ENVELOPE                                                                         \
    "SHAP" NVF_SHAPE "1 -1 -1;"                                                              \
    "ENVG 2 2 f" NVF_STILL NVF_STILL "10 0 0 2 2 2" NVF_TURNED NVF_TURNED "0 20 0 1 1 1;"    \
    "EVVN 0 h 2  1" NVF_RIGID "h 1  0 1 1 1 1 2 f 0 0 0 127 0 0  8 0 4 0 127 0 h 0 0 0 0"    \
    "  h 1  1 1 1 2  0 1 1 0 f 1 0 0 0.25 h 0 f 30 0 0  h 1 1 1 0 f 3 0 0 0.75 h 0 f 90 0 0" \
    "  h 0 0 0 0  w 1" NVF_ENVELOPE_LOADS NVF_TRIANGLE ";"
#define NVF_OLD_ENVELOPE                                                                          \
    "SHAP" NVF_OLD_SHAPE "1 -1 -1;"                                                               \
    "ENVG 2 2 f" NVF_STILL "10 0 0 2 2 2" NVF_TURNED "0 20 0 1 1 1;"                              \
    "EVVC 0 h 2 1 1 1 w 1" NVF_RIGID "h 0 1 1 1 2 f 0 0 0  8 0 4 h 0 b 1 2 3 4 h 0 0"             \
    "  h 1 1 2  0 1 0 f 1 0 0 0.25  h 1 1 0 f 3 0 0 0.75  h 0 b 5 6 7 8 h 0 0" NVF_ENVELOPE_LOADS \
        NVF_OLD_TRIANGLE ";"

/* A triangle whose second corner moves from x = 100 to 200 between times 0 and 10, while its normal
 * swings and its texture coordinate steps. The roots are nodes 0 and 3. */
#define NVF_TRACKS                                                      \
    " h 1 2 3 f 0 h 0 0 0 100 0 0 0 100 0 f 10 h 0 0 0 200 0 0 0 100 0" \
    " h 1 2 1 f 0 b -100 0 0 255 f 10 b 100 0 0 255 h 0 2 1 f 0 h 32 0 f 10 h 64 0 "
#define NVF_PICKS " h 0 0 0 1 0 0 2 0 0 w 1 h 0 b 0 3"
#define NVF_CLOCKED "FLOT:~time 1 f 0; REFR 1 h 0 1 w 1 h 0 0 w 3 h 0 0;"
#define NVF_INTERPOLATED                                                                   \
    "SHAP" NVF_SHAPE "1 -1 -1; AGEO 2 f 0; VTXI 0" NVF_TRACKS "h 3" NVF_PICKS NVF_TRIANGLE \
    ";" NVF_CLOCKED
#define NVF_OLD_INTERPOLATED                                                                     \
    "SHAP" NVF_OLD_SHAPE "1 -1 -1; AGEO 2 f 0; VTXI 0 h 3" NVF_TRACKS NVF_PICKS NVF_OLD_TRIANGLE \
    ";" NVF_CLOCKED

/* The structural and transform nodes in a chain, over a lit and textured triangle. Roots 0 and 1.
 */
#define NVF_MEDLEY                                                                                 \
    "BGCL f 1 2 3 4 h 0xfffc; NOPR 5 2 3 4 5 6; DFOG f 900 1000 9 9 9 9; MRKR h 0 0; MDUL 1;"      \
    "PCAM f 45 1.33 10 1000 0 0 0 0 w -1; SWCH:s 0 1 7; XLAT f 0 0 -300 w 1 8;"                    \
    "LODD b 0 2 f 500 w 9 3; RXYZ f 0 0 1 w 1 10; CSCL f 2 2 2 w 1 11;"                            \
    "SKU2 f 0 9 0 w 0 f 5 5 1 1 1 1 1 1 6 0 -300 0 0 1 w 1 12 0 1 13;"                             \
    "DRUC f 9 0 -300 0 9 -300 w 1 13; PATH 1 0 f 1 0 0 0 0 0 0 w 14 1 15;"                         \
    "FNCH b 3 0 f 0 w 2 f 0 0 0 0 1 1 1  9 1 2 3 0 0 0; SHAP" NVF_SHAPE "16 17 20;"                \
    "GEOM 0 3 h 0 0 0 b 0 0 127 255 h 0 0 30 0 0 b 0 0 127 255 h 99 0 0 30 0 b 0 0 127 255 h 0 99" \
    " w 1 h 0 b 0 3" NVF_TRIANGLE ";"                                                              \
    "MTRL 18 f 9 9 9 9 0 0 0 0 200 200 200 255 1 2 3 4 b 1 1 1 0" NVF_ALWAYS(                      \
        "1 31 4 31 7 7 7 1") ";"                                                                   \
                             "LTST f 1 1 1 w 1 19; LGTP f 0 0 9 1 1 1 1 0 0;"                      \
                             "TXTR 21 22 h 0x8000 0x8000 b 1 0 1 1 0 1 w 0 b 8 0 h 1 w 0 0 4 4 b " \
                             "0 0 0 0 1 1;"                                                        \
                             "TXIM 0 h 0 2 w 0x01010101 0 0 0x10101010 h 0 0; TLUT b 0 0 h 2 "     \
                             "0xf801 0x07c1;"                                                      \
                             "XTRN 1 0 $s; REFR 1 h 2 1 w 13 h 1 0 w 0x80000000 h 0 0;"

#endif

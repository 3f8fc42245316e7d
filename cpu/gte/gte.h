/* The Geometry Transformation Engine, coprocessor 2 of the PlayStation's CPU: a fixed-point unit
 * for perspective transformation, lighting and depth cueing.
 *
 * A ts_gte is a plain value, and all zeroes is a valid one. Load inputs with ts_gte_write(), run a
 * command with ts_gte_execute(), and fetch results with ts_gte_read() or from the named fields.
 * Results and FLAG are bit exact. A command finishes at once; the CPU charges its latency.
 *
 * Not emulated: the undocumented command numbers, and the effect of overwriting an input during
 * the first cycles of a command. */
#ifndef TS_CPU_GTE_GTE_H
#define TS_CPU_GTE_GTE_H

#include <stdbool.h>
#include <stdint.h>

/* Data registers are 0 to 31 (MTC2, MFC2), control registers 32 to 63 (CTC2, CFC2). */
// clang-format off
typedef enum ts_gte_register {
    TS_GTE_VXY0, TS_GTE_VZ0, TS_GTE_VXY1, TS_GTE_VZ1,
    TS_GTE_VXY2, TS_GTE_VZ2, TS_GTE_RGBC, TS_GTE_OTZ,
    TS_GTE_IR0, TS_GTE_IR1, TS_GTE_IR2, TS_GTE_IR3,
    TS_GTE_SXY0, TS_GTE_SXY1, TS_GTE_SXY2, TS_GTE_SXYP,
    TS_GTE_SZ0, TS_GTE_SZ1, TS_GTE_SZ2, TS_GTE_SZ3,
    TS_GTE_RGB0, TS_GTE_RGB1, TS_GTE_RGB2, TS_GTE_RES1,
    TS_GTE_MAC0, TS_GTE_MAC1, TS_GTE_MAC2, TS_GTE_MAC3,
    TS_GTE_IRGB, TS_GTE_ORGB, TS_GTE_LZCS, TS_GTE_LZCR,

    TS_GTE_RT11RT12, TS_GTE_RT13RT21, TS_GTE_RT22RT23, TS_GTE_RT31RT32,
    TS_GTE_RT33, TS_GTE_TRX, TS_GTE_TRY, TS_GTE_TRZ,
    TS_GTE_L11L12, TS_GTE_L13L21, TS_GTE_L22L23, TS_GTE_L31L32,
    TS_GTE_L33, TS_GTE_RBK, TS_GTE_GBK, TS_GTE_BBK,
    TS_GTE_LR1LR2, TS_GTE_LR3LG1, TS_GTE_LG2LG3, TS_GTE_LB1LB2,
    TS_GTE_LB3, TS_GTE_RFC, TS_GTE_GFC, TS_GTE_BFC,
    TS_GTE_OFX, TS_GTE_OFY, TS_GTE_H, TS_GTE_DQA,
    TS_GTE_DQB, TS_GTE_ZSF3, TS_GTE_ZSF4, TS_GTE_FLAG,

    TS_GTE_REGISTERS,
    TS_GTE_CONTROL = TS_GTE_RT11RT12,
} ts_gte_register;
// clang-format on

/* A command word is one of these numbers, ORed with the option bits below. */
enum {
    TS_GTE_RTPS = 0x01,
    TS_GTE_NCLIP = 0x06,
    TS_GTE_OP = 0x0c,
    TS_GTE_DPCS = 0x10,
    TS_GTE_INTPL = 0x11,
    TS_GTE_MVMVA = 0x12,
    TS_GTE_NCDS = 0x13,
    TS_GTE_CDP = 0x14,
    TS_GTE_NCDT = 0x16,
    TS_GTE_NCCS = 0x1b,
    TS_GTE_CC = 0x1c,
    TS_GTE_NCS = 0x1e,
    TS_GTE_NCT = 0x20,
    TS_GTE_SQR = 0x28,
    TS_GTE_DCPL = 0x29,
    TS_GTE_DPCT = 0x2a,
    TS_GTE_AVSZ3 = 0x2d,
    TS_GTE_AVSZ4 = 0x2e,
    TS_GTE_RTPT = 0x30,
    TS_GTE_GPF = 0x3d,
    TS_GTE_GPL = 0x3e,
    TS_GTE_NCCT = 0x3f,
    TS_GTE_NUMBER_MASK = 0x3f,

    TS_GTE_LM = 1 << 10, /* saturate IR1 to IR3 at 0, not at -0x8000 */
    TS_GTE_SF = 1 << 19, /* shift results right by 12 */
};

/* The operands of MVMVA. */
enum { TS_GTE_MX_ROTATION, TS_GTE_MX_LIGHT, TS_GTE_MX_COLOR, TS_GTE_MX_RESERVED };
enum { TS_GTE_V_V0, TS_GTE_V_V1, TS_GTE_V_V2, TS_GTE_V_IR };
enum { TS_GTE_CV_TR, TS_GTE_CV_BK, TS_GTE_CV_FC, TS_GTE_CV_NONE };
#define TS_GTE_MVMVA_OF(mx, v, cv) (TS_GTE_MVMVA | (mx) << 17 | (v) << 15 | (cv) << 13)

/* Bits of FLAG. Those of the second and third component follow the first one downwards. */
enum {
    TS_GTE_FLAG_IR0 = 1 << 12,
    TS_GTE_FLAG_SY2 = 1 << 13,
    TS_GTE_FLAG_SX2 = 1 << 14,
    TS_GTE_FLAG_MAC0_NEGATIVE = 1 << 15,
    TS_GTE_FLAG_MAC0_POSITIVE = 1 << 16,
    TS_GTE_FLAG_DIVIDE = 1 << 17,
    TS_GTE_FLAG_SZ3_OTZ = 1 << 18,
    TS_GTE_FLAG_COLOR_R = 1 << 21,
    TS_GTE_FLAG_IR1 = 1 << 24,
    TS_GTE_FLAG_MAC1_NEGATIVE = 1 << 27,
    TS_GTE_FLAG_MAC1_POSITIVE = 1 << 30,
};
#define TS_GTE_FLAG_ERROR 0x80000000u

/* A matrix and the vector that follows it in the control registers. */
typedef struct ts_gte_transform {
    int16_t m[3][3];
    int16_t m33_sign;
    int32_t t[3];
} ts_gte_transform;

/* Registers are kept as they read back, except the computed ones (see ts_gte_reads_directly). */
typedef union ts_gte {
    uint32_t r[TS_GTE_REGISTERS];
    struct {
        int16_t v[3][4];
        uint8_t rgbc[4];
        uint32_t otz;
        int32_t ir[4];
        int16_t sxy[4][2];
        uint32_t sz[4];
        uint32_t rgb[4];
        int32_t mac[4];
        uint32_t irgb_orgb_lzcs_lzcr[4];
        ts_gte_transform transform[3]; /* by TS_GTE_MX_: RT and TR, LLM and BK, LCM and FC */
        int32_t ofx, ofy, h, dqa, dqb, zsf3, zsf4;
        uint32_t flag_causes; /* FLAG without bit 31 */
    };
} ts_gte;

uint32_t ts_gte_read(const ts_gte *gte, unsigned reg);
void ts_gte_write(ts_gte *gte, unsigned reg, uint32_t value);

/* Returns the cycles that the command takes, or 0, with nothing changed, if there is none such. */
unsigned ts_gte_execute(ts_gte *gte, uint32_t command);

/* What follows serves disassemblers and recompilers. */

typedef struct ts_gte_command {
    const char *name;
    void (*run)(ts_gte *gte, uint32_t command);
    unsigned cycles;
} ts_gte_command;

/* All fields are zero for an undocumented command number. */
const ts_gte_command *ts_gte_decode(uint32_t command);

typedef enum ts_gte_write_kind {
    TS_GTE_WRITE_WORD,
    TS_GTE_WRITE_SIGNED_HALF,
    TS_GTE_WRITE_UNSIGNED_HALF,
    TS_GTE_WRITE_SPECIAL,
} ts_gte_write_kind;

ts_gte_write_kind ts_gte_write_kind_of(unsigned reg);

/* Whether ts_gte_read() gives just r[reg]. */
static inline bool ts_gte_reads_directly(unsigned reg) {
    return reg != TS_GTE_SXYP && reg != TS_GTE_IRGB && reg != TS_GTE_ORGB && reg != TS_GTE_LZCR &&
           reg != TS_GTE_FLAG;
}

#endif

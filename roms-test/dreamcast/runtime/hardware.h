/* The Dreamcast's registers and memory areas, under the names that its manuals use. */
#ifndef RUNTIME_HARDWARE_H
#define RUNTIME_HARDWARE_H

#include <stdint.h>

#define REG8(address) (*(volatile uint8_t *)(address))
#define REG16(address) (*(volatile uint16_t *)(address))
#define REG32(address) (*(volatile uint32_t *)(address))

/* A pointer's physical address, which is what DMA engines take; and its alias past the cache. */
#define PHYSICAL(pointer) ((uint32_t)(pointer)&0x1fffffffu)
#define UNCACHED(pointer) ((void *)(PHYSICAL(pointer) | 0xa0000000u))
#define ALIGNED32 __attribute__((aligned(32)))

#define SOUND_RAM 0xa0800000u
#define VRAM64 0xa4000000u /* textures */
#define VRAM32 0xa5000000u /* lists, parameters and framebuffers */
#define TA_FIFO 0x10000000u
#define TA_YUV_FIFO 0x10800000u
#define TA_TEXTURE_PATH0 0x11000000u /* into the view of VRAM that SB_LMMODE0 selects */
#define TA_TEXTURE_PATH1 0x13000000u
#define STORE_QUEUES 0xe0000000u

/* SH4 */
#define EXPEVT REG32(0xff000024)
#define INTEVT REG32(0xff000028)
#define QACR0 REG32(0xff000038)
#define QACR1 REG32(0xff00003c)
#define SAR(n) REG32(0xffa00000 + 16 * (n))
#define DAR(n) REG32(0xffa00004 + 16 * (n))
#define DMATCR(n) REG32(0xffa00008 + 16 * (n))
#define CHCR(n) REG32(0xffa0000c + 16 * (n))
#define DMAOR REG32(0xffa00040)
#define IPRA REG16(0xffd00004)
#define TSTR REG8(0xffd80004)
#define TCOR(n) REG32(0xffd80008 + 12 * (n))
#define TCNT(n) REG32(0xffd8000c + 12 * (n))
#define TCR(n) REG16(0xffd80010 + 12 * (n))
#define SCFTDR2 REG8(0xffe8000c)
#define SCFSR2 REG16(0xffe80010)

/* Holly's system bus */
#define SB(offset) REG32(0xa05f6800 + (offset))
#define SB_C2DSTAT SB(0x000)
#define SB_C2DLEN SB(0x004)
#define SB_C2DST SB(0x008)
#define SB_SDSTAW SB(0x010)
#define SB_SDBAAW SB(0x014)
#define SB_SDWLT SB(0x018)
#define SB_SDLAS SB(0x01c)
#define SB_SDST SB(0x020)
#define SB_TFREM SB(0x080)
#define SB_LMMODE0 SB(0x084)
#define SB_LMMODE1 SB(0x088)
#define SB_FFST SB(0x08c)
#define SB_ISTNRM SB(0x100)
#define SB_ISTEXT SB(0x104)
#define SB_ISTERR SB(0x108)
#define SB_IMLNRM(level) SB(0x100 + 8 * (level)) /* level is 2, 4 or 6 */
#define SB_IMLEXT(level) SB(0x104 + 8 * (level))
#define SB_IMLERR(level) SB(0x108 + 8 * (level))
#define SB_PDTNRM SB(0x140)
#define SB_G2DTNRM SB(0x150)
#define SB_MDSTAR SB(0x404)
#define SB_MDTSEL SB(0x410)
#define SB_MDEN SB(0x414)
#define SB_MDST SB(0x418)
#define SB_MSYS SB(0x480)
#define SB_MDAPRO SB(0x48c)
#define SB_ADSTAG SB(0x1000)
#define SB_ADSTAR SB(0x1004)
#define SB_ADLEN SB(0x1008)
#define SB_ADDIR SB(0x100c)
#define SB_ADTSEL SB(0x1010)
#define SB_ADEN SB(0x1014)
#define SB_ADST SB(0x1018)
#define SB_G2APRO SB(0x10bc)
#define SB_PDSTAP SB(0x1400)
#define SB_PDSTAR SB(0x1404)
#define SB_PDLEN SB(0x1408)
#define SB_PDDIR SB(0x140c)
#define SB_PDTSEL SB(0x1410)
#define SB_PDEN SB(0x1414)
#define SB_PDST SB(0x1418)
#define SB_PDAPRO SB(0x1480)

/* Bits of SB_ISTNRM */
enum {
    IST_RENDER_VIDEO = 1 << 0,
    IST_RENDER_ISP = 1 << 1,
    IST_RENDER_TSP = 1 << 2,
    IST_VBLANK_IN = 1 << 3,
    IST_VBLANK_OUT = 1 << 4,
    IST_HBLANK = 1 << 5,
    IST_YUV = 1 << 6,
    IST_OPAQUE = 1 << 7,
    IST_OPAQUE_MODIFIER = 1 << 8,
    IST_TRANSLUCENT = 1 << 9,
    IST_TRANSLUCENT_MODIFIER = 1 << 10,
    IST_PVR_DMA = 1 << 11,
    IST_MAPLE = 1 << 12,
    IST_AICA_DMA = 1 << 15,
    IST_CH2_DMA = 1 << 19,
    IST_SORT_DMA = 1 << 20,
    IST_PUNCH_THROUGH = 1 << 21,
};

/* PowerVR2 */
#define PVR(offset) REG32(0xa05f8000 + (offset))
#define PVR_ID PVR(0x000)
#define SOFTRESET PVR(0x008)
#define STARTRENDER PVR(0x014)
#define PARAM_BASE PVR(0x020)
#define REGION_BASE PVR(0x02c)
#define SPAN_SORT_CFG PVR(0x030)
#define VO_BORDER_COL PVR(0x040)
#define FB_R_CTRL PVR(0x044)
#define FB_W_CTRL PVR(0x048)
#define FB_W_LINESTRIDE PVR(0x04c)
#define FB_R_SOF1 PVR(0x050)
#define FB_R_SOF2 PVR(0x054)
#define FB_R_SIZE PVR(0x05c)
#define FB_W_SOF1 PVR(0x060)
#define FB_W_SOF2 PVR(0x064)
#define FB_X_CLIP PVR(0x068)
#define FB_Y_CLIP PVR(0x06c)
#define FPU_SHAD_SCALE PVR(0x074)
#define FPU_CULL_VAL PVR(0x078)
#define FPU_PARAM_CFG PVR(0x07c)
#define HALF_OFFSET PVR(0x080)
#define FPU_PERP_VAL PVR(0x084)
#define ISP_BACKGND_D PVR(0x088)
#define ISP_BACKGND_T PVR(0x08c)
#define ISP_FEED_CFG PVR(0x098)
#define FOG_COL_RAM PVR(0x0b0)
#define FOG_COL_VERT PVR(0x0b4)
#define FOG_DENSITY PVR(0x0b8)
#define FOG_CLAMP_MAX PVR(0x0bc)
#define FOG_CLAMP_MIN PVR(0x0c0)
#define SPG_HBLANK_INT PVR(0x0c8)
#define SPG_VBLANK_INT PVR(0x0cc)
#define SPG_CONTROL PVR(0x0d0)
#define SPG_HBLANK PVR(0x0d4)
#define SPG_LOAD PVR(0x0d8)
#define SPG_VBLANK PVR(0x0dc)
#define SPG_WIDTH PVR(0x0e0)
#define TEXT_CONTROL PVR(0x0e4)
#define VO_CONTROL PVR(0x0e8)
#define VO_STARTX PVR(0x0ec)
#define VO_STARTY PVR(0x0f0)
#define SCALER_CTL PVR(0x0f4)
#define PAL_RAM_CTRL PVR(0x108)
#define SPG_STATUS PVR(0x10c)
#define PT_ALPHA_REF PVR(0x11c)
#define TA_OL_BASE PVR(0x124)
#define TA_ISP_BASE PVR(0x128)
#define TA_OL_LIMIT PVR(0x12c)
#define TA_ISP_LIMIT PVR(0x130)
#define TA_NEXT_OPB PVR(0x134)
#define TA_ISP_CURRENT PVR(0x138)
#define TA_GLOB_TILE_CLIP PVR(0x13c)
#define TA_ALLOC_CTRL PVR(0x140)
#define TA_LIST_INIT PVR(0x144)
#define TA_YUV_TEX_BASE PVR(0x148)
#define TA_YUV_TEX_CTRL PVR(0x14c)
#define TA_YUV_TEX_CNT PVR(0x150)
#define TA_LIST_CONT PVR(0x160)
#define TA_NEXT_OPB_INIT PVR(0x164)
#define FOG_TABLE(n) PVR(0x200 + 4 * (n))
#define PALETTE_RAM(n) PVR(0x1000 + 4 * (n))

#endif

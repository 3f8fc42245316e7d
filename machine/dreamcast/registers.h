/* The registers of Holly's system bus, as byte offsets from 0x005F6800. */
#ifndef TS_MACHINE_DREAMCAST_REGISTERS_H
#define TS_MACHINE_DREAMCAST_REGISTERS_H

/* A register by its name without the prefix. */
#define TS_SB(dc, name) ((dc)->system_bus[TS_SB_##name / 4])

enum {
    TS_SB_BASE = 0x005f6800,

    TS_SB_C2DSTAT = 0x000,
    TS_SB_C2DLEN = 0x004,
    TS_SB_C2DST = 0x008,
    TS_SB_SDSTAW = 0x010,
    TS_SB_SDBAAW = 0x014,
    TS_SB_SDWLT = 0x018,
    TS_SB_SDLAS = 0x01c,
    TS_SB_SDST = 0x020,
    TS_SB_DBREQM = 0x040,
    TS_SB_C2DMAXL = 0x04c,
    TS_SB_SDDIV = 0x060,
    TS_SB_TFREM = 0x080,
    TS_SB_LMMODE0 = 0x084,
    TS_SB_LMMODE1 = 0x088,
    TS_SB_FFST = 0x08c,
    TS_SB_SFRES = 0x090,
    TS_SB_SBREV = 0x09c,
    TS_SB_RBSPLT = 0x0a0,

    /* Each group of three is for normal, external and error interrupts. */
    TS_SB_ISTNRM = 0x100,
    TS_SB_ISTEXT = 0x104,
    TS_SB_ISTERR = 0x108,
    TS_SB_IML2NRM = 0x110,
    TS_SB_IML6ERR = 0x138,
    TS_SB_PDTNRM = 0x140,
    TS_SB_G2DTNRM = 0x150,
    TS_SB_G2DTEXT = 0x154,

    TS_SB_MDSTAR = 0x404,
    TS_SB_MDTSEL = 0x410,
    TS_SB_MDEN = 0x414,
    TS_SB_MDST = 0x418,
    TS_SB_MSYS = 0x480,
    TS_SB_MSHTCL = 0x488,
    TS_SB_MDAPRO = 0x48c,
    TS_SB_MMSEL = 0x4e8,
    TS_SB_MRXDBD = 0x4fc,

    TS_SB_GDROM = 0x800, /* the drive's own registers lie among Holly's */
    TS_SB_GDROM_SIZE = 0x100,

    TS_SB_GDSTAR = 0xc04,
    TS_SB_GDST = 0xc18,
    TS_SB_G1RRC = 0xc80,
    TS_SB_G1SYSM = 0xcb0,
    TS_SB_GDLOCK_STATUS = 0xcec,
    TS_SB_GDLEND = 0xcf8,

    /* The AICA's G2 channel. Three more follow, TS_SB_G2_STRIDE apart. */
    TS_SB_ADSTAG = 0x1000,
    TS_SB_ADSTAR = 0x1004,
    TS_SB_ADLEN = 0x1008,
    TS_SB_ADDIR = 0x100c,
    TS_SB_ADTSEL = 0x1010,
    TS_SB_ADEN = 0x1014,
    TS_SB_ADST = 0x1018,
    TS_SB_G2_STRIDE = 0x20,
    TS_SB_G2ID = 0x1080,
    TS_SB_DDLEND = 0x10f8,

    TS_SB_PDSTAP = 0x1400,
    TS_SB_PDSTAR = 0x1404,
    TS_SB_PDLEN = 0x1408,
    TS_SB_PDDIR = 0x140c,
    TS_SB_PDTSEL = 0x1410,
    TS_SB_PDEN = 0x1414,
    TS_SB_PDST = 0x1418,
    TS_SB_PDAPRO = 0x1480,
    TS_SB_PDSTAPD = 0x14f0,
    TS_SB_PDLEND = 0x14f8,

    TS_SB_SIZE = 0x1500,
};

/* Bits of SB_ISTEXT and SB_ISTERR. */
enum { TS_ISTEXT_GDROM = 0 };
enum {
    TS_ISTERR_PVR_DMA_ADDRESS = 6,
    TS_ISTERR_MAPLE_ADDRESS = 8,
    TS_ISTERR_G2_DMA_ADDRESS = 15, /* the first of four channels */
};

#endif

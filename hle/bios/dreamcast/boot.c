/* The state in which a program finds the console: registers, a 640x480 VGA picture, the system
 * call vectors, and the signature by which programs know that dcload started them. */
#include "gpu/pvr2/regs.h"
#include "hle/bios/dreamcast/calls.h"

#define RAM_START 0x8c000000U
#define RAM_END 0x8d000000U
#define ROM_START 0xa0000000U
#define CCR 0xff00001cU
#define DMAOR 0xffa00040U
#define DCLOAD_SIGNATURE_ADDRESS 0x8c004004U
#define DCLOAD_SIGNATURE 0xdeadbeefU

/* Offsets into the ROM of the traps. Nothing depends on their values. */
enum { RETURN_TRAP = 0x1000, DCLOAD_TRAP = 0x1010, FIRST_CALL_TRAP = 0x1020, TRAP_SPACING = 0x10 };

enum {
    BOOT_SR = 0x400000f1,    /* privileged, with interrupts masked */
    BOOT_FPSCR = 0x00040001, /* round to zero, no denormals */
    BOOT_CCR = 0x0909,       /* both caches on */
    BOOT_DMAOR = 0x8201,     /* on, with on-demand transfers */
};

static const struct {
    uint32_t offset;
    ts_sh4_trap_fn *call;
} vectors[] = {
    {0xb0, ts_dc_sysinfo_call}, {0xb4, ts_dc_font_call},  {0xb8, ts_dc_flash_call},
    {0xbc, ts_dc_gdrom_call},   {0xc0, ts_dc_gdrom_call}, {0xe0, ts_dc_system_call},
};

static const struct {
    uint32_t offset, value;
} video_registers[] = {
    {TS_PVR2_SPG_LOAD, 0x020c0359},
    {TS_PVR2_SPG_HBLANK, 0x007e0345},
    {TS_PVR2_SPG_VBLANK, 0x00280208},
    {TS_PVR2_SPG_WIDTH, 0x03f1933f},
    {TS_PVR2_SPG_CONTROL, 0x00000100},
    {TS_PVR2_SPG_HBLANK_INT, 0x031d0000}, /* once a frame: the only vblank of older KallistiOS */
    {TS_PVR2_SPG_VBLANK_INT, 0x00150208},
    {TS_PVR2_VO_STARTX, 0x000000a8},
    {TS_PVR2_VO_STARTY, 0x00280028},
    {TS_PVR2_VO_CONTROL, 0x00160000},
    {TS_PVR2_FB_R_SIZE, 0x00177d3f},
    {TS_PVR2_FB_R_CTRL, 0x00800005},
};

static void set_registers(ts_dc_host *host, uint32_t entry) {
    ts_sh4 *sh4 = host->sh4;
    ts_sh4_set(sh4, TS_SH4_SR, BOOT_SR);
    ts_sh4_set(sh4, TS_SH4_FPSCR, BOOT_FPSCR);
    ts_sh4_set(sh4, TS_SH4_VBR, RAM_START);
    ts_sh4_set(sh4, TS_SH4_GBR, RAM_START);
    ts_sh4_set(sh4, TS_SH4_SP, RAM_END);
    ts_sh4_set(sh4, TS_SH4_PR, ROM_START + RETURN_TRAP);
    ts_sh4_set(sh4, TS_SH4_PC, entry);
    ts_sh4_write_onchip(sh4, CCR, BOOT_CCR);
    ts_sh4_write_onchip(sh4, DMAOR, BOOT_DMAOR);
    for (size_t i = 0; i < TS_COUNT(video_registers); i++) {
        ts_dc_io_write(host, TS_DC_PVR2_REGISTERS + video_registers[i].offset,
                       video_registers[i].value);
    }
}

/* A program that is loaded over dcload's place keeps its bytes, and so finds no dcload. */
static bool install_dcload(ts_dc_bios *bios) {
    const uint32_t header[] = {DCLOAD_SIGNATURE, ROM_START + DCLOAD_TRAP};
    if (ts_load64(ts_dc_view(bios->host, DCLOAD_SIGNATURE_ADDRESS, sizeof header)) == 0) {
        ts_dc_write(bios->host, DCLOAD_SIGNATURE_ADDRESS, header, sizeof header);
    }
    return ts_sh4_add_trap(bios->host->sh4, ROM_START + DCLOAD_TRAP, ts_dc_dcload_call, bios);
}

static bool install_vectors(ts_dc_bios *bios) {
    ts_sh4 *sh4 = bios->host->sh4;
    for (uint32_t i = 0; i < TS_COUNT(vectors); i++) {
        uint32_t trap = ROM_START + FIRST_CALL_TRAP + i * TRAP_SPACING;
        ts_dc_write32(bios->host, RAM_START + vectors[i].offset, trap);
        if (!ts_sh4_add_trap(sh4, trap, vectors[i].call, bios)) {
            return false;
        }
    }
    return ts_sh4_add_trap(sh4, ROM_START, ts_dc_reset_vector, bios) &&
           ts_sh4_add_trap(sh4, ROM_START + RETURN_TRAP, ts_dc_entry_returned, bios);
}

bool ts_dc_bios_boot(ts_dc_bios *bios, ts_dc_host *host, uint32_t entry, ts_error *error) {
    bios->host = host;
    set_registers(host, entry);
    ts_dc_flash_format(bios);
    if (!install_vectors(bios) || !install_dcload(bios) || !ts_dc_watch_exit(bios)) {
        return ts_fail_memory(error);
    }
    return true;
}

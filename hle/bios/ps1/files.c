/* The terminal, files and memory cards.
 *
 * The terminal prints to the host and has no input. There is no disc and no card, so every other
 * call fails as it does on a console with an empty drive and empty slots. */
#include "hle/bios/ps1/internal.h"

#define EVENT_CLASS_CARD_PORT 0xf0000011U
#define EVENT_CLASS_CARD 0xf4000001U

enum { EVENT_TIME_OUT = 0x100, CARD_STATUS_TIME_OUT = 0x11 };
enum { MAX_FILES = 16, ERROR_NO_FILE = 2, ERROR_BAD_DESCRIPTOR = 9, ERROR_TOO_MANY_FILES = 24 };

static uint32_t print(ts_ps1_call *call, ts_bytes text, uint32_t result) {
    ts_guest_print(call->host->context, (const char *)text.data, text.size);
    return ts_ps1_return_after(call, result, (uint64_t)text.size * PRINT_BYTE_CYCLES);
}

static uint32_t put_character(ts_ps1_call *call) {
    uint8_t character = (uint8_t)argument(call, 0);
    return print(call, (ts_bytes){&character, 1}, character);
}

/* Unlike C's, it adds no newline. */
static uint32_t put_string(ts_ps1_call *call) {
    return argument(call, 0) ? print(call, ts_ps1_string(call->host, argument(call, 0)), 0) : 0;
}

static uint32_t print_formatted(ts_ps1_call *call) {
    ts_buffer text = {0};
    ts_ps1_format(call, 0, &text);
    uint32_t size = (uint32_t)text.size;
    uint32_t result = print(call, (ts_bytes){(const uint8_t *)ts_buffer_text(&text), size}, size);
    ts_buffer_free(&text);
    return result;
}

static uint32_t format_to_string(ts_ps1_call *call) {
    ts_buffer text = {0};
    ts_ps1_format(call, 1, &text);
    uint32_t size = (uint32_t)text.size;
    ts_ps1_write(call->host, argument(call, 0), ts_buffer_text(&text), size + 1);
    ts_buffer_free(&text);
    return ts_ps1_return_after(call, size, (uint64_t)size * SCAN_BYTE_CYCLES);
}

static uint32_t fail(ts_ps1_call *call, uint32_t error_number) {
    call->host->kernel->error_number = error_number;
    return FAILURE;
}

static bool is_open(const ts_ps1_call *call, uint32_t descriptor) {
    return descriptor < MAX_FILES && (call->host->kernel->open_terminals >> descriptor & 1);
}

static uint32_t no_file(ts_ps1_call *call) {
    ts_unemulated(call->host->context, "access to files on a disc or memory card");
    fail(call, ERROR_NO_FILE);
    return 0;
}

static uint32_t no_sector(ts_ps1_call *call) {
    no_file(call);
    return FAILURE;
}

static uint32_t open_file(ts_ps1_call *call) {
    if (!ts_bytes_match(ts_ps1_string(call->host, argument(call, 0)), 0, "tty")) {
        return no_sector(call);
    }
    for (uint32_t descriptor = 0; descriptor < MAX_FILES; descriptor++) {
        if (!is_open(call, descriptor)) {
            call->host->kernel->open_terminals |= 1U << descriptor;
            return descriptor;
        }
    }
    return fail(call, ERROR_TOO_MANY_FILES);
}

static uint32_t close_file(ts_ps1_call *call) {
    if (!is_open(call, argument(call, 0))) {
        return fail(call, ERROR_BAD_DESCRIPTOR);
    }
    call->host->kernel->open_terminals &= ~(1U << argument(call, 0));
    return argument(call, 0);
}

/* Seeking a terminal, or setting it up, changes nothing. */
static uint32_t control_file(ts_ps1_call *call) {
    return is_open(call, argument(call, 0)) ? 0 : fail(call, ERROR_BAD_DESCRIPTOR);
}

static uint32_t get_character(ts_ps1_call *call) {
    ts_unemulated(call->host->context, "input from the terminal");
    return FAILURE;
}

static uint32_t get_string(ts_ps1_call *call) {
    get_character(call);
    ts_ps1_write8(call->host, argument(call, 0), 0);
    return argument(call, 0);
}

static uint32_t read_file(ts_ps1_call *call) {
    return is_open(call, argument(call, 0)) ? get_character(call)
                                            : fail(call, ERROR_BAD_DESCRIPTOR);
}

static uint32_t write_file(ts_ps1_call *call) {
    uint32_t size = argument(call, 2);
    const uint8_t *data = ts_ps1_view(call->host, argument(call, 1), size);
    if (!is_open(call, argument(call, 0)) || !data) {
        return fail(call, ERROR_BAD_DESCRIPTOR);
    }
    return print(call, (ts_bytes){data, size}, size);
}

static uint32_t put_to_file(ts_ps1_call *call) {
    return is_open(call, argument(call, 1)) ? put_character(call)
                                            : fail(call, ERROR_BAD_DESCRIPTOR);
}

static uint32_t is_terminal(ts_ps1_call *call) {
    return is_open(call, argument(call, 0));
}

static uint32_t last_error(ts_ps1_call *call) {
    return call->host->kernel->error_number;
}

/* A program's own terminal driver, for a serial cable, would only send the same text elsewhere. */
static uint32_t add_driver(ts_ps1_call *call) {
    ts_bytes name = ts_ps1_string(call->host, ts_ps1_read32(call->host, argument(call, 0)));
    if (!ts_bytes_match(name, 0, "tty")) {
        ts_unemulated(call->host->context, "a program's own device driver");
    }
    return 1;
}

static uint32_t succeed(ts_ps1_call *call) {
    (void)call;
    return 1;
}

/* The request is accepted, and times out because no card answers. */
static uint32_t access_card(ts_ps1_call *call) {
    enum { BEGUN, PORT_TOLD, ALL_TOLD };
    if (call->step == BEGUN) {
        ts_unemulated(call->host->context, "the memory card");
        call->host->kernel->card_port = argument(call, 0);
        return ts_ps1_deliver(call, PORT_TOLD, EVENT_CLASS_CARD_PORT, EVENT_TIME_OUT);
    }
    if (call->step == PORT_TOLD) {
        return ts_ps1_deliver(call, ALL_TOLD, EVENT_CLASS_CARD, EVENT_TIME_OUT);
    }
    return 1;
}

static uint32_t card_status(ts_ps1_call *call) {
    (void)call;
    return CARD_STATUS_TIME_OUT;
}

static uint32_t card_port(ts_ps1_call *call) {
    return call->host->kernel->card_port;
}

const ts_ps1_service ts_ps1_file_services[] = {
    SERVICE("open", open_file, 0xa00, 0xb32),
    SERVICE("lseek", control_file, 0xa01, 0xb33),
    SERVICE("read", read_file, 0xa02, 0xb34),
    SERVICE("write", write_file, 0xa03, 0xb35),
    SERVICE("close", close_file, 0xa04, 0xb36),
    SERVICE("ioctl", control_file, 0xa05, 0xb37),
    SERVICE("isatty", is_terminal, 0xa07, 0xb39),
    SERVICE("getc", read_file, 0xa08, 0xb3a),
    SERVICE("putc", put_to_file, 0xa09, 0xb3b),
    SERVICE("getchar", get_character, 0xa3b, 0xb3c),
    SERVICE("putchar", put_character, 0xa3c, 0xb3d),
    SERVICE("gets", get_string, 0xa3d, 0xb3e),
    SERVICE("puts", put_string, 0xa3e, 0xb3f),
    SERVICE("printf", print_formatted, 0xa3f),
    SERVICE("sprintf", format_to_string, 0),
    SERVICE("LoadTest", no_file, 0xa41),
    SERVICE("Load", no_file, 0xa42),
    SERVICE("LoadExec", no_file, 0xa51),
    SERVICE("CdGetLbn", no_sector, 0xaa4),
    SERVICE("CdReadSector", no_sector, 0xaa5),
    SERVICE("cd", no_file, 0xb40),
    SERVICE("format", no_file, 0xb41),
    SERVICE("firstfile", no_file, 0xb42),
    SERVICE("nextfile", no_file, 0xb43),
    SERVICE("rename", no_file, 0xb44),
    SERVICE("erase", no_file, 0xb45),
    SERVICE("undelete", no_file, 0xb46),
    SERVICE("AddDrv", add_driver, 0xb47),
    SERVICE("DelDrv", succeed, 0xb48),
    SERVICE("_get_errno", last_error, 0xb54),
    SERVICE("_get_error", last_error, 0xb55),
    SERVICE("_card_info", access_card, 0xaab, 0xb4d),
    SERVICE("_card_load", access_card, 0xaac),
    SERVICE("_card_write", access_card, 0xb4e),
    SERVICE("_card_read", access_card, 0xb4f),
    SERVICE("_card_chan", card_port, 0xb58),
    SERVICE("_card_status", card_status, 0xb5c),
    SERVICE("_card_wait", card_status, 0xb5d),
    /* These set up or take down drivers, which have no state without a medium. */
    SERVICE("_96_init", ts_ps1_return_zero, 0xa54, 0xa71),
    SERVICE("_bu_init", ts_ps1_return_zero, 0xa55, 0xa70),
    SERVICE("_96_remove", ts_ps1_return_zero, 0xa56, 0xa72),
    SERVICE("AddCDROMDevice", succeed, 0xa96),
    SERVICE("AddMemCardDevice", succeed, 0xa97),
    SERVICE("AddDuartTtyDevice", succeed, 0xa98),
    SERVICE("add_nullcon_driver", succeed, 0xa99),
    SERVICE("EnqueueCdIntr", ts_ps1_return_zero, 0xaa2),
    SERVICE("DequeueCdIntr", ts_ps1_return_zero, 0xaa3),
    SERVICE("_card_auto", ts_ps1_return_zero, 0xaad),
    SERVICE("_new_card", ts_ps1_return_zero, 0xb50),
    SERVICE("InstallDevices", ts_ps1_return_zero, 0xc12),
    SERVICE("FlushStdInOutPut", ts_ps1_return_zero, 0xc13),
    SERVICE("KernelRedirect", ts_ps1_return_zero, 0xc1b),
    END_OF_SERVICES,
};

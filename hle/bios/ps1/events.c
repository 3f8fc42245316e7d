/* Events. Each waits for one class and specification; delivering it calls its function or marks it
 * ready. The control blocks are in guest RAM, where programs look at them and clear them. */
#include "hle/bios/ps1/internal.h"

#define FIRST_HANDLE 0xf1000000U

typedef struct event {
    uint32_t class, status, spec, mode, function;
} event;

enum { STATUS_FREE = 0, STATUS_DISABLED = 0x1000, STATUS_WAITING = 0x2000, STATUS_READY = 0x4000 };
enum { MODE_CALL = 0x1000, MODE_MARK = 0x2000 };
enum { MAX_EVENTS = (TS_PS1_KERNEL_SIZE - KERNEL_HEAP) / EVCB_SIZE };

static uint32_t event_count(ts_ps1_host *host) {
    uint32_t count = ts_ps1_read32(host, EVENTS_POINTER + 4) / EVCB_SIZE;
    return TS_MIN(count, (uint32_t)MAX_EVENTS);
}

static uint32_t event_address(ts_ps1_host *host, uint32_t index) {
    return ts_ps1_read32(host, EVENTS_POINTER) + index * EVCB_SIZE;
}

static event read_event(ts_ps1_host *host, uint32_t index) {
    event block;
    ts_ps1_read(host, event_address(host, index), &block, sizeof block);
    return block;
}

static void set_status(ts_ps1_host *host, uint32_t index, uint32_t status) {
    ts_ps1_write32(host, event_address(host, index) + offsetof(event, status), status);
}

static uint32_t handle_index(const ts_ps1_call *call) {
    return argument(call, 0) & 0xffff;
}

/* A handle that is out of range counts as free. */
static uint32_t handle_status(const ts_ps1_call *call) {
    uint32_t index = handle_index(call);
    return index < event_count(call->host) ? read_event(call->host, index).status : STATUS_FREE;
}

static uint32_t change_status(ts_ps1_call *call, uint32_t status) {
    if (handle_status(call) != STATUS_FREE) {
        set_status(call->host, handle_index(call), status);
    }
    return 1;
}

static uint32_t find_free(ts_ps1_call *call) {
    uint32_t count = event_count(call->host);
    for (uint32_t index = 0; index < count; index++) {
        if (read_event(call->host, index).status == STATUS_FREE) {
            return index;
        }
    }
    return FAILURE;
}

static uint32_t open_event(ts_ps1_call *call) {
    uint32_t index = find_free(call);
    if (index == FAILURE) {
        return FAILURE;
    }
    event block = {argument(call, 0), STATUS_DISABLED, argument(call, 1), argument(call, 2),
                   argument(call, 3)};
    ts_ps1_write(call->host, event_address(call->host, index), &block, sizeof block);
    return FIRST_HANDLE + index;
}

static uint32_t close_event(ts_ps1_call *call) {
    return change_status(call, STATUS_FREE);
}

static uint32_t enable_event(ts_ps1_call *call) {
    return change_status(call, STATUS_WAITING);
}

static uint32_t disable_event(ts_ps1_call *call) {
    return change_status(call, STATUS_DISABLED);
}

static uint32_t test_event(ts_ps1_call *call) {
    return handle_status(call) == STATUS_READY ? enable_event(call) : 0;
}

static uint32_t wait_event(ts_ps1_call *call) {
    return handle_status(call) == STATUS_WAITING ? ts_ps1_wait(call, 1, TS_NEVER)
                                                 : test_event(call);
}

static bool matches(const ts_ps1_call *call, const event *block, uint32_t status) {
    return block->status == status && block->class == argument(call, 0) &&
           block->spec == argument(call, 1);
}

/* Its step is the index to go on from. */
static uint32_t deliver_event(ts_ps1_call *call) {
    ts_ps1_host *host = call->host;
    uint32_t count = event_count(host);
    for (uint32_t index = call->step; index < count; index++) {
        event block = read_event(host, index);
        ts_ps1_charge(host, EVENT_SCAN_CYCLES);
        if (!matches(call, &block, STATUS_WAITING)) {
            continue;
        }
        if (block.mode == MODE_MARK) {
            set_status(host, index, STATUS_READY);
        } else if (block.mode == MODE_CALL && block.function) {
            return ts_ps1_call_guest(call, index + 1, block.function, NULL, 0);
        }
    }
    return 0;
}

static uint32_t undeliver_event(ts_ps1_call *call) {
    uint32_t count = event_count(call->host);
    for (uint32_t index = 0; index < count; index++) {
        event block = read_event(call->host, index);
        ts_ps1_charge(call->host, EVENT_SCAN_CYCLES);
        if (matches(call, &block, STATUS_READY) && block.mode == MODE_MARK) {
            set_status(call->host, index, STATUS_WAITING);
        }
    }
    return 0;
}

uint32_t ts_ps1_deliver(ts_ps1_call *call, uint32_t step, uint32_t class, uint32_t spec) {
    return ts_ps1_call_guest(call, step, slot_address(SLOT_DELIVER_EVENT),
                             (const uint32_t[]){class, spec}, 2);
}

const ts_ps1_service ts_ps1_event_services[] = {
    SERVICE("DeliverEvent", deliver_event, SLOT_DELIVER_EVENT),
    SERVICE("OpenEvent", open_event, 0xb08),
    SERVICE("CloseEvent", close_event, 0xb09),
    SERVICE("WaitEvent", wait_event, 0xb0a),
    SERVICE("TestEvent", test_event, 0xb0b),
    SERVICE("EnableEvent", enable_event, 0xb0c),
    SERVICE("DisableEvent", disable_event, 0xb0d),
    SERVICE("UnDeliverEvent", undeliver_event, 0xb20),
    SERVICE("get_free_EvCB_slot", find_free, 0xc04),
    END_OF_SERVICES,
};

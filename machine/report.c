#include "machine/report.h"

static uint32_t current_pc(void *user) {
    const ts_machine *machine = user;
    return ts_cpu_pc(machine->cpu);
}

static void put_address(ts_buffer *text, uint32_t address, const ts_location *location) {
    ts_put_format(text, "0x%08x", address);
    if (location->symbol) {
        ts_put_format(text, location->offset ? " (%s+0x%x)" : " (%s)", location->symbol,
                      location->offset);
    }
}

static void locate(void *user, ts_buffer *text) {
    const ts_machine *machine = user;
    const uint32_t pc = current_pc(user);
    const ts_location location = ts_symbols_at(machine->program->symbols, pc);
    ts_put_text(text, ", at PC ");
    put_address(text, pc, &location);
}

void ts_machine_locate_warnings(ts_machine *machine) {
    machine->context->current_pc = current_pc;
    machine->context->locate = locate;
    machine->context->locate_user = machine;
}

static void put_place(ts_machine *machine, const char *label, uint32_t address) {
    const ts_location location = ts_symbols_locate(machine->program->symbols, address);
    ts_buffer *text = &machine->report;
    ts_put_format(text, "  %s ", label);
    put_address(text, address, &location);
    if (location.file) {
        ts_put_format(text, " at %s:%u", location.file, location.line);
    }
    if (location.caller_file) {
        ts_put_format(text, ", inlined at %s:%u", location.caller_file, location.caller_line);
    }
    ts_put_text(text, "\n");
}

static void put_cpu(ts_machine *machine) {
    ts_cpu *cpu = machine->cpu;
    ts_buffer *text = &machine->report;
    const uint32_t pc = machine->context->crash_pc;
    put_place(machine, "PC", pc);
    uint32_t word;
    if (ts_machine_read(machine, pc, &word, sizeof word)) {
        char instruction[80];
        cpu->class->disassemble(pc, word, instruction, sizeof instruction);
        ts_put_format(text, "     %s\n", instruction);
    }
    const char *const *names = cpu->class->register_names;
    for (unsigned i = 0; i < cpu->class->report_count; i++) {
        /* After a wild call, the return address is the only trace of where it was made. A call
         * and its delay slot lie before that address. */
        const unsigned call_size = !names[i]                     ? 0
                                   : strcmp(names[i], "ra") == 0 ? 8
                                   : strcmp(names[i], "pr") == 0 ? 4
                                                                 : 0;
        const uint32_t call = cpu->class->get_register(cpu, i) - call_size;
        if (call_size > 0 && ts_symbols_at(machine->program->symbols, call).symbol) {
            put_place(machine, "last call", call);
        }
    }
    unsigned shown = 0;
    for (unsigned i = 0; i < cpu->class->report_count; i++) {
        if (names[i]) {
            ts_put_format(text, "%s%8s %08x", shown > 0 && shown % 4 == 0 ? "\n" : "", names[i],
                          cpu->class->get_register(cpu, i));
            shown++;
        }
    }
    ts_put_text(text, "\n");
}

const char *ts_machine_crash_report(ts_machine *machine) {
    if (machine->context->status == TS_CRASHED && machine->report.size == 0) {
        ts_put_format(&machine->report, "the guest crashed in frame %u: %s\n",
                      machine->gpu->frame - 1, machine->context->crash.message);
        if (machine->cpu) {
            put_cpu(machine);
        }
    }
    return ts_buffer_text(&machine->report);
}

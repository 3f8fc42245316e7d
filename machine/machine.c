/* The run loop that all machines share, and the public calls on a running machine. */
#include "machine/machine.h"

#include <stdlib.h>

#include "machine/gpus.h"

void ts_machine_destroy(ts_machine *machine) {
    if (!machine) {
        return;
    }
    ts_context *context = machine->context;
    ts_program *program = machine->program;
    context->locate = NULL;
    context->current_pc = NULL;
    ts_buffer_free(&machine->report);
    machine->class->destroy(machine);
    ts_context_destroy(context);
    if (program) {
        ts_program_free(program);
        free(program);
    }
}

static void end_frame(ts_machine *machine) {
    ts_gpu *gpu = machine->gpu;
    const uint64_t now = machine->context->sched.now;
    const uint64_t idle = machine->cpu ? machine->cpu->idle_cycles : now;
    const uint64_t elapsed = now - machine->frame_start;
    const uint64_t working = elapsed - TS_MIN(idle - machine->idle_start, elapsed);
    ts_gpu_end_frame(gpu);
    machine->last_frame = ts_gpu_frame_stats(gpu);
    machine->last_frame.cpu_us = ts_microseconds(working, machine->class->clock_hz);
    machine->frame_start = now;
    machine->idle_start = idle;
    machine->vblank_began = false;
}

/* What follows each stretch of the CPU's work. True if the frame is over. */
static bool settle(ts_machine *machine) {
    ts_context *context = machine->context;
    if (context->status == TS_RUNNING) {
        ts_sched_fire(&context->sched);
    }
    if (context->status == TS_RUNNING && ts_stopping(context)) {
        context->status = TS_INTERRUPTED;
    }
    if (context->status == TS_RUNNING && !machine->vblank_began) {
        return false;
    }
    if ((context->status == TS_EXITED || context->status == TS_CRASHED) &&
        machine->class->stopped) {
        machine->class->stopped(machine);
    }
    end_frame(machine);
    return true;
}

ts_status ts_machine_run_frame(ts_machine *machine) {
    ts_context *context = machine->context;
    if (context->status != TS_RUNNING) {
        return context->status;
    }
    context->sched.deadline = ts_sched_next(&context->sched);
    do {
        if (machine->cpu) {
            machine->cpu->class->run(machine->cpu);
        } else {
            machine->class->draw_frame(machine);
            machine->vblank_began = true;
        }
    } while (!settle(machine));
    return context->status;
}

bool ts_machine_step(ts_machine *machine) {
    if (machine->context->status != TS_RUNNING) {
        return false;
    }
    machine->context->sched.deadline = ts_sched_next(&machine->context->sched);
    machine->cpu->class->step(machine->cpu);
    return settle(machine);
}

void ts_machine_interrupt(ts_machine *machine) {
    atomic_store(&machine->context->interrupted, true);
}

ts_console ts_machine_console(const ts_machine *machine) {
    return machine->gpu->class->console;
}

void ts_machine_set_pad(ts_machine *machine, unsigned port, const ts_pad *pad) {
    if (port < TS_PAD_PORTS) {
        machine->context->pads[port] = *pad;
    }
}

void ts_machine_on_draw(ts_machine *machine, ts_draw_fn *listener, void *user) {
    ts_gpu_on_draw(machine->gpu, listener, user);
}

bool ts_machine_picture(ts_machine *machine, ts_image *image) {
    return ts_gpu_picture(machine->gpu, TS_VIEW_DISPLAY, image);
}

uint32_t ts_machine_frames(const ts_machine *machine) {
    return machine->gpu->frame;
}

int ts_process_status(const ts_context *context) {
    if (context->status == TS_CRASHED) {
        return TS_CRASH_STATUS;
    }
    /* A process's status has eight bits, and a failure must not wrap round to success. */
    const uint8_t own = (uint8_t)context->exit_status;
    return own ? own : context->exit_status != 0 || context->hle_mismatches > 0;
}

double ts_machine_seconds(const ts_machine *machine) {
    return machine->cpu ? (double)machine->context->sched.now / machine->class->clock_hz
                        : machine->gpu->frame / machine->gpu->refresh_hz;
}

ts_frame_stats ts_machine_frame_stats(const ts_machine *machine) {
    return machine->last_frame;
}

bool ts_machine_read(ts_machine *machine, uint32_t address, void *data, size_t size) {
    return machine->class->read && machine->class->read(machine, address, data, size);
}

bool ts_machine_write(ts_machine *machine, uint32_t address, const void *data, size_t size) {
    return machine->class->write && machine->class->write(machine, address, data, size);
}

int ts_machine_exit_status(const ts_machine *machine) {
    return machine->context->exit_status;
}

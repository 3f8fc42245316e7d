# The real GDB against the stub, on both consoles.
. tests/support/lib.sh

build_program() {
    guest "$1" sum <<'C'
volatile int total = 5, limit = 3;
__attribute__((noinline)) void add(int amount) {
    total += amount;
}
int main(void) {
    total = total * 2;
    total = total + 1;
    for (int i = 1; i <= limit; i++) {
        add(i);
    }
    if (total > 1000) {
        *(volatile int *)((char *)&total + limit - 2) = 1;
        ((void (*volatile)(void))0x90000000)();
    }
    return total;
}
C
}

# debug STATUS COMMAND...: GDB's words go to `session`.
debug() {
    rm -f err
    background "$TILESORT" run sum.elf --headless --gdb 0 --timeout 60 2>err
    local process=$! commands=() status=0
    eventually grep -qs 'target remote' err
    for command in "$(grep -o 'target remote.*' err)" "${@:2}"; do
        commands+=(-ex "$command")
    done
    gdb-multiarch -nx -batch sum.elf "${commands[@]}" >session 2>&1 || true
    wait $process || status=$?
    [ $status = "$1" ] || fail "status $status, not $1: $(cat session err)"
}

test_break_step_print_and_watch() {
    for console in ps1 dreamcast; do
        build_program $console
        debug 107 'break main' continue 'print total' 'until 8' 'print total' 'break add' continue 'print amount' \
            backtrace delete 'watch total' continue continue delete stepi 'set var total = 104' continue
        contains session 'Breakpoint 1, main () at'
        contains session '$1 = 5'
        contains session '$2 = 11'
        contains session '$3 = 1'
        contains session 'in main () at'
        contains session 'Old value = 12'
        contains session 'New value = 14'
        contains session 'exited with code 0153'
        debug 0 'break main' continue 'rwatch limit' continue delete 'awatch total' continue kill
        contains session 'read watchpoint 2: limit'
        contains session 'Value = 3'
        contains session 'Value = 11'
        debug 0 'break main' continue next next 'print total' kill
        grep -qE '^\$1 = 1[01]$' session
    done
}

test_a_crash_can_be_looked_at_and_a_guest_left_running() {
    for console in ps1 dreamcast; do
        build_program $console
        debug 125 'break main' continue 'set var total = 1000' continue 'print total' continue
        contains session SIGSEGV
        contains session 'sum.c:12'
        contains session '$1 = 2007'
        debug 17 'break add' continue detach
    done
}

run_tests

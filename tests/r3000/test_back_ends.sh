#!/usr/bin/env bash
# Whole programs give the same picture, text and time on every R3000 back end.
. tests/support/lib.sh

# outcome PROGRAM OPTION...
outcome() {
    expect 0 run --headless --frames 6 --screenshot shot.png --stats stats.json "${@:2}" "$ROMS/ps1/$1.elf"
    cat shot.png out | cksum
    grep -Eo '"(instructions|guest_seconds)": *[0-9.e-]+' stats.json
}

same_as_default() {
    local program
    for program in triangle tmd cpu kernel dma bench_gte; do
        outcome "$program" >default
        outcome "$program" "$@" >other
        contains default instructions
        cmp default other || fail "$program differs with $*"
    done
}

test_interpreter_without_idle_skipping() {
    same_as_default --interpret --no-idle-skip
}

test_unicorn() {
    "$TILESORT" run --headless --frames 1 --cpu unicorn "$ROMS/ps1/cpu.elf" >out 2>err || true
    ! grep -q "has no Unicorn" err || skip "built without Unicorn"
    same_as_default --cpu unicorn
}

run_tests

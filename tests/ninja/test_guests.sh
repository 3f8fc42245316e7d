#!/bin/bash
# Guests that call the Ninja shims, from the command line.
. tests/support/lib.sh

test_calls_and_stubs() {
    expect 0 run --headless "$ROMS/dreamcast/ninja_calls.elf"
    contains err "the Ninja routine njDrawSprite2D is not emulated"
    equal "$(wc -l <err)" 1
    expect 125 run --headless --strict "$ROMS/dreamcast/ninja_calls.elf"
}

test_symbols_with_an_underscore() {
    sh4-linux-gnu-objcopy --prefix-symbols=_ "$ROMS/dreamcast/ninja_calls.elf" prefixed.elf
    expect 0 run --headless prefixed.elf
    contains err "njDrawSprite2D is not emulated"
}

# Renamed, the guest's own function passes for a real draw routine.
test_a_program_keeps_its_own_library() {
    sh4-linux-gnu-objcopy --strip-symbol=njCnkDrawModel "$ROMS/dreamcast/ninja_calls.elf" bare.elf
    sh4-linux-gnu-objcopy --redefine-sym njOwnCode=njCnkDrawModel bare.elf own.elf
    expect 1 run --headless own.elf
    expect 1 run --headless --hle verify own.elf
    contains err "a program's own library is not emulated"
    expect 6 run --headless --hle on own.elf
    contains err "njCnkDrawModel: node 0: bad model pointer 0x00000003"
}

test_the_demo() {
    expect 0 run --headless --strict --frames 10 --capture demo.tscap --screenshot live.png "$ROMS/dreamcast/chunk.elf"
    equal "$(cat err)" ""
    expect 0 replay demo.tscap --screenshot again.png
    expect 0 diff live.png again.png
    expect 0 lint demo.tscap
    equal "$(cat out)" ""
    expect 0 dump demo.tscap --frame 9 --json
    contains out njCnkModDrawMotion
    contains out translucent
    expect 0 pixel demo.tscap 320 180 --json
    contains out njCnkDrawMotion
    contains out chunk.c
}

run_tests

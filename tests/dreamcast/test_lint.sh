#!/bin/bash
# Each lint rule of the Dreamcast against the guest that is named after it, and captures of
# correct guests.
. tests/support/lib.sh

DC=$ROMS/dreamcast

test_each_mistake_is_found() {
    for source in "$ROOT"/roms-test/dreamcast/lint_*.c; do
        name=$(basename "$source" .c)
        rule=$(tr _ - <<<"${name#lint_}")
        expect 0 run --headless --timeout 60 "$DC/$name.elf" --capture run.tscap
        "$TILESORT" lint run.tscap --json >findings || true
        grep -F "\"$rule\"" findings >found || fail "$name gives no $rule: $(cat findings)"
        # A slow frame is no one line's fault.
        [ "$rule" = frame-over-budget ] || contains found "$name.c"
    done
}

test_correct_programs_are_clean_and_replay_exactly() {
    for name in triangle dma video_modes; do
        expect 0 run --headless --frames 40 "$DC/$name.elf" --capture run.tscap --screenshot live.png
        expect 0 lint run.tscap --json
        equal "$(cat out)" ""
        expect 0 replay run.tscap --screenshot replayed.png
        cmp live.png replayed.png
    done
}

test_replay_keeps_the_picture_from_before_the_shutdown() {
    for from in 0 3; do
        expect 7 run --headless "$DC/shutdown.elf" --capture run.tscap --capture-from $from
        expect 0 replay run.tscap --screenshot replayed.png
        equal "$(pixel_of replayed.png 319 239)" 0,252,0
    done
}

run_tests

#!/bin/bash
# The Dreamcast's own guest programs, run as a user would run them.
. tests/support/lib.sh

DC=$ROMS/dreamcast

# checks NAME [OPTION...]: a self-checking program passes, and uses nothing that is not emulated.
checks() {
    expect 0 run --headless --strict --timeout 60 "$DC/$1.elf" "${@:2}"
    contains out "checks passed, 0 failed"
}

size_of() {
    identify -format '%wx%h' "$1"
}

test_interrupts() {
    checks interrupts
}

test_dma() {
    checks dma
}

test_yuv_converter() {
    checks yuv
}

test_system_calls() {
    checks syscalls
    contains out "through dcload"
    contains out "through the serial port"
}

test_maple_reports_the_input() {
    echo "0 a x start left l1 x=-128 y=127" >input.txt
    checks maple --input input.txt
    contains out "pad 0: buttons 044c triggers 255 0 stick -128 127"
    contains out "pad 1: buttons 0000 triggers 0 0 stick 0 0"
    echo "0 b y up r1" >input.txt
    checks maple --input input.txt
    contains out "pad 0: buttons 0212 triggers 0 255 stick 0 0"
}

test_video_modes() {
    checks video_modes --screenshot shot.png
    equal "$(size_of shot.png)" 640x480
    equal "$(pixel_of shot.png 0 0) $(pixel_of shot.png 1 1) $(pixel_of shot.png 2 2)" \
        "255,0,0 0,255,0 0,0,255"
    equal "$(pixel_of shot.png 1 0)" 0,0,0
}

test_what_is_not_emulated_is_reported_once() {
    expect 0 run --headless "$DC/unemulated.elf"
    for what in "sound" "the disc drive" "(/pc)" "font beyond ASCII"; do
        equal "$(grep -cF "$what is not emulated" err)" 1
    done
    expect 125 run --headless --strict "$DC/unemulated.elf"
}

test_sound_channels_keep_time() {
    expect 0 run --headless --timeout 60 "$DC/sound.elf"
    contains out "checks passed, 0 failed"
    contains err "sound is not emulated"
}

test_screenshot_after_shutdown_is_the_last_picture() {
    expect 7 run --headless "$DC/shutdown.elf" --screenshot shot.png
    equal "$(size_of shot.png)" 320x240
    equal "$(pixel_of shot.png 0 0) $(pixel_of shot.png 319 239)" "0,252,0 0,252,0"
}

test_fault_that_the_guest_only_reports_is_a_crash() {
    expect 125 run --headless "$DC/panic.elf"
    contains out "exception 0x100"
    contains err "store_word"
    contains err "panic.c"
}

test_triangle_follows_the_pad() {
    expect 0 run --headless --strict --frames 20 "$DC/triangle.elf" --screenshot blue.png
    echo "5 a" >input.txt
    expect 0 run --headless --frames 20 "$DC/triangle.elf" --input input.txt --screenshot orange.png
    IFS=, read -r red _ blue < <(pixel_of blue.png 10 10)
    [ "$red" -lt 32 ] && [ "$blue" -gt 100 ] || fail "the sky is not blue"
    IFS=, read -r red _ blue < <(pixel_of orange.png 10 10)
    [ "$red" -gt 200 ] && [ "$blue" -lt 32 ] || fail "the sky is not orange"
    echo "5 start" >input.txt
    expect 0 run --headless --timeout 20 "$DC/triangle.elf" --input input.txt
}

test_skipping_idle_loops_changes_no_time() {
    checks ta_timing
    mv out skipped
    checks ta_timing --no-idle-skip
    cmp out skipped
}

# Each program fails a scene that is over 25% off.
test_nine_in_ten_measured_scenes_are_within_a_tenth() {
    checks render_timing
    mv out rows
    checks ta_timing
    cat out >>rows
    read -r scenes close < <(awk '$1 == "scene" { n++; c += ($6 - $4) ^ 2 * 100 <= $4 ^ 2 }
        END { print n, c }' rows)
    equal "$scenes" 50
    [ "$close" -ge 45 ] || fail "only $close of $scenes: $(cat rows)"
}

run_tests

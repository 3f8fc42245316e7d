#!/bin/bash
# The PlayStation's self-checking guests, its access times, and its demo.
. tests/support/lib.sh

passes() {
    expect 0 run "$ROMS/ps1/$1.elf" --headless "${@:2}" --timeout 60
    contains out " 0 failed"
}

test_cpu() {
    passes cpu --strict
    passes cpu --strict --interpret
}

test_kernel() {
    passes kernel
    contains out "written"
    lacks out "lost"
    contains out "[   42|42   |-0042|+7|0xff|00A|c|te|  ab|4294967295|%|2.50]"
    contains err "files on a disc or memory card is not emulated"
    expect 125 run "$ROMS/ps1/kernel.elf" --headless --strict
}

test_dma() {
    passes dma --strict
}

test_timers() {
    passes timers --strict
    passes timers --strict --no-idle-skip
}

test_pads() {
    echo "0 a left x=127" >input
    passes pads --input input
    expect 1 run "$ROMS/ps1/pads.elf" --headless
}

test_motion_decoder() {
    passes mdec --strict
}

test_voices_keep_time() {
    passes voices --strict
    passes voices --strict --no-idle-skip
}

test_start_up_of_other_devices_is_quiet() {
    passes devices --strict
    contains out "<ports>"
}

# The console's log prints hundredths without a leading zero: 7.6 is 7.06.
test_access_times_match_the_console() {
    need_data ps1-timing/cpu-access-time.log
    expect 0 run "$ROMS/ps1/access_time.elf" --headless
    awk 'NR == FNR { for (i = 2; i <= 4; i++) ours[$1, i + 1] = $i; next }
        $2 ~ /^\(0x/ {
            for (i = 3; i <= 5; i++) {
                split($i, part, ".")
                console = 100 * part[1] + part[2]
                error = ours[$1, i] - console
                if (error < 0) error = -error
                if (($1, i) in ours && ours[$1, i] != "" && (error <= 100 || error * 10 <= console))
                    print "close"
                else
                    print $1, ours[$1, i], "is not", console
            }
        }' out "$DATA/ps1-timing/cpu-access-time.log" | sort | uniq -c | xargs >verdict
    equal "$(cat verdict)" "51 close"
}

test_demo_reacts_to_the_pad() {
    printf '20 a\n30 start\n' >input
    expect 0 run "$ROMS/ps1/triangle.elf" --headless --strict --frames 15 --screenshot day.png
    expect 0 run "$ROMS/ps1/triangle.elf" --headless --strict --input input --timeout 60 \
        --screenshot sunset.png
    IFS=, read -r red _ blue < <(pixel_of day.png 10 10)
    [ "$blue" -gt $((2 * red)) ]
    IFS=, read -r red _ blue < <(pixel_of sunset.png 10 10)
    [ "$red" -gt $((2 * blue)) ]
}

run_tests

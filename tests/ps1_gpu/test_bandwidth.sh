#!/bin/bash
# The GPU's cost model against a console's log.
. tests/support/lib.sh

test_each_row_is_within_10_percent() {
    need_data ps1-timing/gpu-bandwidth.log
    expect 0 run "$ROMS/ps1/gpu_bandwidth.elf" --headless --timeout 120
    sed -nE 's/^(.*[^ ]) +dT:.*hblanks: *([0-9]+).*/\1: \2/p' "$DATA/ps1-timing/gpu-bandwidth.log" >console
    equal "$(wc -l <console)" 14
    equal "$(cut -d: -f1 out)" "$(cut -d: -f1 console)"
    paste -d: console out |
        awk -F: '$4 < $2 * 0.9 || $4 > $2 * 1.1 { print $1 ":" $4 ", console" $2; bad = 1 } END { exit bad }'
}

run_tests

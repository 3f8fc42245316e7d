#!/usr/bin/env bash
# The public single-instruction cases.
. tests/support/lib.sh

test_sh4_cases_pass_with_under_two_percent_excluded() {
    need_data sh4
    "$BUILD/tests/conformance/sh4" "$DATA/sh4" >out
    read -r _ passed _ failed _ excluded _ <out
    equal "$failed" 0
    [ $((excluded * 50)) -lt $((passed + excluded)) ]
}

test_a_wrong_sh4_case_fails() {
    need_data sh4
    # Byte 299 is the top of the first case's expected R0.
    cp "$DATA/sh4/0000000000001001_sz0_pr0.json.bin" nop.json.bin
    chmod u+w nop.json.bin
    printf 'X' | dd of=nop.json.bin bs=1 seek=299 conv=notrunc status=none
    if "$BUILD/tests/conformance/sh4" . >out; then fail "the runner succeeded"; fi
    contains out ", 1 failed, "
}

run_tests

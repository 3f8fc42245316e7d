#!/usr/bin/env bash
# The public single-instruction cases.
. tests/support/lib.sh

test_r3000_cases_pass() {
    need_data r3000
    "$BUILD/tests/conformance/r3000" "$DATA/r3000" >out
    grep -Eq '^r3000: [1-9][0-9]+ passed, 0 failed, 0 excluded$' out
}

run_tests

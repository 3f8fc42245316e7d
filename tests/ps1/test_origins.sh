#!/bin/bash
# What captures of PlayStation programs say: origins, ordering-table slots and lint findings.
. tests/support/lib.sh

capture() {
    expect 0 run "$ROMS/ps1/$1.elf" --headless --frames 10 --capture run.tscap "${@:2}"
}

test_each_lint_guest_breaks_its_rule() {
    local source name count=0
    for source in "$ROOT"/roms-test/ps1/lint_*.c; do
        name=$(basename "$source" .c)
        capture "$name"
        "$TILESORT" lint run.tscap --json >out || equal $? 1
        grep -E "\"rule\": ?\"$(echo "${name#lint_}" | tr _ -)\"" out >found || fail "$name: $(cat out)"
        [ "$name" = lint_frame_over_budget ] || contains found "$name.c"
        count=$((count + 1))
    done
    equal $count 10
}

test_demo_has_no_findings() {
    capture triangle
    expect 0 lint run.tscap --json
    equal "$(cat out)" ""
}

test_sky_comes_from_its_line_and_slot() {
    local line
    line=$(grep -n 'SORT(SLOT_SKY, GP0_QUAD' "$ROOT/roms-test/ps1/triangle.c" | cut -d: -f1)
    capture triangle
    expect 0 pixel run.tscap 10 10 --json
    grep -qE "\"line\": ?$line\b" out || fail "not line $line: $(cat out)"
    expect 0 dump run.tscap --frame 8 --json
    grep -E "\"line\": ?$line\b" out | grep -qE '"slot": ?1023\b' || fail "$(head -n 3 out)"
}

run_tests

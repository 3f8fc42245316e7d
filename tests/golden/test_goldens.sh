# The project's own screenshot tests, and the files of earlier releases.
. tests/support/lib.sh

# A copy of the manifests that finds this build's guest programs, wherever those are.
copy_goldens() {
    mkdir tests build
    cp -r "$ROOT/tests/golden" tests
    ln -s "$ROMS" build/roms
}

test_the_golden_images_hold() {
    copy_goldens
    expect 0 test tests/golden/tests.ini
    expect 0 test tests/golden/tests.ini --isa scalar --interpret
}

test_version_1_files_open() {
    copy_goldens
    cd tests/golden/version-1
    expect 0 test tests.ini
    expect 0 dump ps1.tscap --json
    jq -se 'map(.origin | select(.routine == "GsSortObject4" and .file == "roms-test/ps1/tmd.c")) | length > 100' out
    # With another capture in its place, the stored digest says which draws are gone.
    cp n64.tscap ps1.tscap
    expect 1 test tests.ini --filter ps1
    contains out "roms-test/ps1/tmd.c:"
}

run_tests

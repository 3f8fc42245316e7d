#!/bin/bash
# NVF scenes through the command line.
. tests/support/lib.sh

SCENE=$ROOT/tests/golden/scene.nvf

test_info_counts() {
    expect 0 info "$SCENE" --json
    # A ring of 24 by 12 quads, a moon of 12 by 8, and a floor of 24 triangles.
    contains out '"triangles": 792'
    contains out '"moons"'
}

test_a_capture_replays_bit_for_bit() {
    expect 0 view "$SCENE" --headless --frames 40 --capture-from 5 --capture a.tscap --vram live.png
    expect 0 replay a.tscap --headless --vram replayed.png
    cmp live.png replayed.png
    expect 0 view "$SCENE" --headless --frames 26 --screenshot live.png
    expect 0 replay a.tscap --headless --frame 25 --screenshot replayed.png
    cmp live.png replayed.png
}

test_pixel_names_the_node_and_shape() {
    expect 0 view "$SCENE" --headless --frames 1 --scene-camera --capture a.tscap
    expect 0 pixel a.tscap 160 215
    contains out floor
    contains out 'shape 19'
    contains out texel
}

test_settings() {
    expect 0 view "$SCENE" --headless --frames 31 --scene-camera --screenshot played.png
    expect 0 view "$SCENE" --headless --frames 1 --scene-camera --set time=30 --screenshot set.png
    cmp played.png set.png
    expect 0 view "$SCENE" --headless --frames 31 --scene-camera --set moons=-1 --screenshot bare.png
    ! cmp -s played.png bare.png || fail "the moons are still there"
    refused "no switch or value node is named 'sun'" view "$SCENE" --headless --set sun=1
}

test_a_truncated_file_is_refused() {
    head -c 5000 "$SCENE" >cut.nvf
    refused 'GEOM chunk at offset' info cut.nvf
    refused 'cut.nvf: GEOM chunk at offset' view "$SCENE" cut.nvf --headless
}

run_tests

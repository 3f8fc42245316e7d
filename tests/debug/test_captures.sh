# Captures, and the commands that read them.
. tests/support/lib.sh
. tests/support/scenes.sh

# replays_as_live PROGRAM FRAMES FROM: also when the guest ends sooner, however it ends.
replays_as_live() {
    "$TILESORT" run "$1" --headless --frames "$2" --screenshot live.png --stats live.json >/dev/null 2>&1 || true
    local from=$(($3 < $(jq .frames live.json) ? $3 : 0))
    rm -f run.tscap
    "$TILESORT" run "$1" --headless --frames "$2" --capture run.tscap --capture-from $from >/dev/null 2>&1 || true
    expect 0 replay run.tscap --screenshot replayed.png --stats replayed.json
    cmp live.png replayed.png || fail "$1 from frame $from"
    equal "$(jq -c .per_frame replayed.json)" "$(jq -c ".per_frame[$from:]" live.json)"
}

test_every_guest_program_replays_as_it_ran() {
    for program in "$ROMS"/{ps1,dreamcast}/*.elf; do
        replays_as_live "$program" 6 3
    done
}

test_the_demos_replay_from_any_frame_and_are_free_of_lint() {
    for program in ps1/triangle ps1/tmd dreamcast/triangle dreamcast/chunk; do
        replays_as_live "$ROMS/$program.elf" 40 25
        replays_as_live "$ROMS/$program.elf" 40 0
        expect 0 lint run.tscap --json
        equal "$(cat out)" ""
        for point in "10 10" "160 120" "200 200"; do
            read -r x y <<<"$point"
            expect 0 pixel run.tscap "$x" "$y" --json
            equal "$(jq -r '.color | join(",")' out)" "$(pixel_of live.png "$x" "$y")"
            jq -e '.history[-1].color == .color' out
        done
        expect 0 run "$ROMS/$program.elf" --headless --frames 31 --screenshot live.png
        expect 0 replay run.tscap --frame 30 --screenshot replayed.png
        cmp live.png replayed.png
    done
}

test_a_pixel_names_its_draws_and_their_lines() {
    for console in ps1 dreamcast; do
        scene "$console" scene ff0000
        expect 0 run scene.elf --headless --frames 20 --capture-from 10 --capture run.tscap
        expect 0 pixel run.tscap 100 100 --json
        jq -e --argjson first "$(line_of FIRST scene.c)" --argjson second "$(line_of SECOND scene.c)" \
            '.history[-2:] | map([.outcome, .origin.line, .origin.symbol]) == [["written", $first, "main"], ["blended", $second, "main"]]' out
        jq -e '.history[-2] | .color[0] >= 248 and .color[1:] == [0, 0] and (.origin.file | endswith("scene.c"))' out
        local frame index
        read -r frame index < <(jq -r '.history[-2] | "\(.frame) \(.index)"' out)
        expect 0 replay run.tscap --frame "$frame" --until "$index" --screenshot partial.png
        [[ $(pixel_of partial.png 100 100) == 2??,0,0 ]]
        expect 0 dump run.tscap --frame "$frame" --json
        jq -se ".[$index] | .frame == $frame and .index == $index and .cycles > 0 and .vertices[-1].color[:3] == [255, 0, 0] and (.state | length) > 3" out
        refused "outside the" pixel run.tscap 5000 0
        refused "frames 10 to 19" dump run.tscap --frame 3
        refused "no draw 99" replay run.tscap --until 99
    done
}

test_diff_names_the_field_that_changed() {
    for console in ps1 dreamcast; do
        for color in ff0000 ff8000; do
            scene "$console" scene $color
            expect 0 run scene.elf --headless --frames 10 --capture $color.tscap --screenshot $color.png
        done
        expect 0 diff ff0000.tscap ff0000.tscap
        expect 1 diff ff0000.tscap ff8000.tscap --frame 9
        contains out "color: #ff0000 -> #ff8000"
        contains out "scene.c:$(line_of FIRST scene.c)"
        contains out "1 of 1 frames differ, in 1 draws"
    done
    expect 1 diff ff0000.png ff8000.png --output marked.png
    contains out "$((140 * 180)) pixels differ, within x 40..179, y 20..199"
    equal "$(pixel_of marked.png 40 20)" 255,0,255
    refused "not a PNG" diff ff0000.png ff8000.tscap
}

test_a_capture_that_was_cut_short_opens_up_to_its_last_whole_frame() {
    expect 0 run "$ROMS/ps1/triangle.elf" --headless --frames 40 --capture run.tscap
    head -c "$(($(stat -c %s run.tscap) * 2 / 3))" run.tscap >cut.tscap
    expect 0 info cut.tscap --json
    local frames
    frames=$(jq -e 'select(.cut_short and .frames > 10 and .frames < 40) | .frames' out)
    expect 0 replay cut.tscap --screenshot replayed.png
    contains err "cut short"
    expect 0 run "$ROMS/ps1/triangle.elf" --headless --frames "$frames" --screenshot live.png
    cmp live.png replayed.png
    head -c 100 run.tscap >stub.tscap
    refused "no whole frame" replay stub.tscap
    printf 'damage' | dd of=run.tscap bs=1 seek="$(stat -c %s cut.tscap)" conv=notrunc status=none
    refused "damaged" replay run.tscap
    printf '\143' | dd of=run.tscap bs=1 seek=8 conv=notrunc status=none
    refused "version 99" replay run.tscap
}

test_psxgpu_is_written_and_replayed() {
    for name in run.psxgpu run.psxgpu.zst; do
        expect 0 run "$ROMS/ps1/triangle.elf" --headless --frames 12 --capture-from 8 --capture $name --screenshot live.png --vram live-vram.png
        expect 0 replay $name --screenshot replayed.png --vram replayed-vram.png
        cmp live.png replayed.png
        cmp live-vram.png replayed-vram.png
    done
    refused "only for the PlayStation" run "$ROMS/dreamcast/triangle.elf" --headless --frames 1 --capture run.psxgpu
}

test_a_public_stream_replays_to_its_reference() {
    need_data ps1-gpu/triangle.psxgpu
    zstd -q "$DATA/ps1-gpu/triangle.psxgpu" -o packed
    expect 0 replay packed --vram vram.png
    expect 0 diff vram.png "$DATA/ps1-gpu/triangle.png"
}

test_optimised_images_compare_by_their_pixels() {
    convert -size 16x8 xc:'#404040' -fill '#c0c0c0' -draw 'point 3,4' PNG24:plain.png
    convert plain.png PNG8:palette.png
    convert plain.png -define png:color-type=0 grey.png
    convert plain.png PNG48:deep.png
    convert plain.png PNG32:alpha.png
    convert plain.png -interlace PNG -set gamma 1.0 PNG24:interlaced.png
    for form in palette grey deep alpha interlaced; do
        expect 0 diff plain.png $form.png
    done
    convert plain.png -fill '#404140' -draw 'point 5,6' PNG48:off.png
    expect 1 diff plain.png off.png
    contains out "1 pixel differs, within x 5..5, y 6..6, by up to 1"
    expect 0 diff plain.png off.png --tolerance 1
    convert -size 9000x1 xc:black wide.png
    refused "limit of 8192" diff plain.png wide.png
}

run_tests

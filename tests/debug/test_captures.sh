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

# shows_finished PROGRAM: the last draw of frame 8 gives the picture that is displayed then or next.
shows_finished() {
    expect 0 run "$1" --headless --frames 10 --capture run.tscap
    expect 0 dump run.tscap --frame 8 --json
    expect 0 replay run.tscap --frame 8 --until "$(jq -s '.[-1].index' out)" --screenshot drawn.png
    expect 0 replay run.tscap --frame 8 --screenshot now.png
    expect 0 replay run.tscap --frame 9 --screenshot next.png
    cmp -s drawn.png now.png || cmp drawn.png next.png || fail "$1 $2"
}

test_the_last_draw_gives_the_finished_picture() {
    for program in ps1/triangle ps1/tmd dreamcast/triangle dreamcast/chunk; do
        shows_finished "$ROMS/$program.elf" ""
    done
    # All of VRAM as the drawing area, with one buffer or two, and an upload after the last triangle.
    for second_y in 0 256; do
        guest ps1 loose <<C
#include "runtime/graphics.h"
int main(void) {
    static const uint32_t texels[8];
    graphics_init();
    gpu_draw_to(0, 0, 1024, 512);
    for (int x = 0, y = 0;; x++, y ^= $second_y) {
        SEND(GP0_FILL | RGB(0, 0, 64), XY(0, y), XY(320, 240));
        SEND(0xe5000000 | y << 11);
        SEND(GP0_TRIANGLE | RGB(255, 0, 0), XY(100 + x, 20), XY(40, 200), XY(180, 200));
        vram_upload(640, 0, 4, 4, texels);
        wait_vblank();
        GP1 = GP1_DISPLAY_START | y << 10;
    }
}
C
        shows_finished loose.elf $second_y
    done
}

# painted_by X Y COLOR SYMBOL
painted_by() {
    expect 0 pixel run.tscap "$1" "$2" --json
    equal "$(pixel_of live.png "$1" "$2")" "$3"
    equal "$(jq -r '[.color, .history[-1].color | join(",")] + [.history[-1].origin.symbol] | join(" ")' out)" "$3 $3 $4"
}

test_pixels_of_24_bit_interlaced_and_doubled_pictures_have_a_history() {
    for mode in VIDEO_VGA_LOW,PIXEL_0888 VIDEO_PAL,PIXEL_888; do
        guest dreamcast dot <<C
#include "runtime/runtime.h"
int main(void) {
    video_init($mode);
    video_wait();
    video_put(101, 33, 0x123456);
    video_wait();
    video_wait();
    return 0;
}
C
        expect 0 run dot.elf --headless --capture run.tscap --screenshot live.png
        painted_by 101 33 18,52,86 video_put
    done
    guest ps1 dot <<'C'
#include "runtime/graphics.h"
int main(void) {
    static const uint32_t pixels[] = {0x04030201, 0x08070605, 0x0c0b0a09};
    graphics_init();
    GP1 = GP1_DISPLAY_MODE | 0x35; /* 320x480, interlaced, 24 bits */
    vram_upload(6, 33, 6, 1, pixels);
    for (;;) {
        wait_vblank();
    }
}
C
    expect 0 run dot.elf --headless --frames 4 --capture run.tscap --screenshot live.png
    painted_by 4 33 1,2,3 vram_upload
    painted_by 5 33 4,5,6 vram_upload
    painted_by 7 33 10,11,12 vram_upload
    expect 0 replay run.tscap --frame 0 --until 1 --screenshot drawn.png
    cmp live.png drawn.png
}

test_the_planted_bug_is_found_as_the_manual_says() {
    local line
    line=$(line_of 'SORT(slot' "$ROOT/roms-test/ps1/planted_bug.c")
    expect 0 run "$ROMS/ps1/planted_bug.elf" --headless --frames 10 --capture run.tscap
    expect 0 pixel run.tscap 270 128 --json
    jq -e ".history[-1] | .outcome == \"transparent_texel\" and .origin.line == $line" out
    expect 1 lint run.tscap --json
    jq -se "map([.rule, .origin.line]) == [[\"clut-not-uploaded\", $line]]" out
    contains "$ROOT/docs/debugging.md" "planted_bug.c:$line"
}

test_commands_with_nothing_to_show_say_so() {
    guest ps1 once <<'C'
#include "runtime/graphics.h"
int main(void) {
    graphics_init();
    for (;;) {
        wait_vblank();
    }
}
C
    expect 0 run once.elf --headless --frames 5 --capture run.tscap
    expect 0 dump run.tscap --frame 4
    equal "$(cat out)" ""
    contains err "frame 4 has no draws; the last that has is 0"
    expect 0 replay run.tscap
    contains err "--screenshot"
    refused "two outputs" replay run.tscap --screenshot same.png --vram same.png
    expect 124 lint run.tscap --timeout 0.000001
    contains err "timed out"
}

test_diff_marks_the_first_frame_that_differs() {
    echo "2-3 cross" >flash.txt
    expect 0 run "$ROMS/ps1/triangle.elf" --headless --frames 12 --capture plain.tscap --screenshot plain.png
    expect 0 run "$ROMS/ps1/triangle.elf" --headless --frames 12 --capture flash.tscap --screenshot flash.png --input flash.txt
    cmp plain.png flash.png
    expect 1 diff plain.tscap flash.tscap --output marked.png
    equal "$(pixel_of marked.png 10 10)" 255,0,255
}

test_an_origin_is_the_caller_of_a_routine_that_only_copies() {
    guest dreamcast through <<'C'
#include "runtime/scene.h"
__attribute__((noipa)) void sq_cpy(float x) {
    ta_rectangle(x, 20, 10, 10, 1, 0xffff0000);
}
__attribute__((noipa)) int pvr_prim(float x) {
    volatile float kept[5] = {x};
    sq_cpy(kept[0]);
    return kept[1];
}
__attribute__((noipa)) void draw_hud(float x) {
    ta_rectangle(x, 20, 10, 10, 1, 0xffff0000); /* HUD */
}
int main(void) {
    video_init(VIDEO_VGA, PIXEL_565);
    scene_init(1 << LIST_OPAQUE);
    for (;;) {
        scene_begin();
        ta_polygon(PCW_LIST(LIST_OPAQUE), ISP_GREATER_EQUAL, TSP_OPAQUE, 0);
        sq_cpy(10); /* DIRECT */
        pvr_prim(30); /* NESTED */
        draw_hud(50);
        ta_end_list();
        scene_finish(0xff000040);
    }
}
C
    for engine in --threads=1 --interpret; do
        expect 0 run through.elf --headless --frames 12 --capture run.tscap $engine
        expect 0 dump run.tscap --frame 11 --json
        equal "$(jq -sc '.[1:] | map(.origin | [.symbol, .line])' out)" \
            "[[\"main\",$(line_of DIRECT through.c)],[\"main\",$(line_of NESTED through.c)],[\"draw_hud\",$(line_of HUD through.c)]]"
    done
}

test_a_shim_names_its_caller_and_the_part_of_the_model() {
    for case in "ps1/tmd GsSortObject4 packet" "dreamcast/chunk njCnkDrawMotion chunk"; do
        read -r program routine part <<<"$case"
        expect 0 run "$ROMS/$program.elf" --headless --frames 12 --capture run.tscap
        expect 0 dump run.tscap --frame 11 --json
        line=$(jq -se "map(.origin | select(.routine == \"$routine\" and .node >= 0 and .$part >= 0))[0].line" out)
        sed -n "${line}p" "$ROOT/roms-test/$program.c" | grep -F "$routine("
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

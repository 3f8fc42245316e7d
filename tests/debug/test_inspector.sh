# The real inspector, under Xvfb with software OpenGL. Its title says what is selected.
. tests/support/lib.sh
. tests/support/scenes.sh

open_inspector() {
    [ "${HEADLESS:-0}" = 0 ] || skip "this build has no window"
    start_display
    LIBGL_ALWAYS_SOFTWARE=1 ASAN_OPTIONS=detect_leaks=0 background "$TILESORT" inspect "$@"
    inspector=$!
    eventually eval 'window=$(xdotool search --name "tilesort inspector.*frame")'
    xdotool windowfocus --sync "$window"
}

title_ends() {
    [[ $(xdotool getwindowname "$window") == *"$1" ]]
}

# press KEY TITLE_END
press() {
    xdotool key "$1"
    eventually title_ends "$2"
}

# The picture is 4:3 and fills the middle panel's width, so this is where its pixel (100, 100) lies
# for a picture of that width.
place_of_the_overlap() {
    x=$((353 + 1005 * 691 / ($1 * 10)))
    y=$((110 + 1005 * 691 / ($1 * 10)))
}

window_shows() {
    import -window "$window" PNG24:window.png && [[ $(pixel_of window.png "$1" "$2") == $3 ]]
}

quit() {
    xdotool key ctrl+q
    wait "$inspector"
}

# explores WIDTH SHAPE_DRAW BLENDED_DRAW
explores() {
    press Right "frame 10"
    press Left "frame 9"
    press Left "frame 8"
    place_of_the_overlap "$1"
    xdotool mousemove --window "$window" "$x" "$y" click 1
    eventually title_ends "frame 8 - draw $3 - pixel 100 100"
    for _ in $(seq $(($3 - $2))); do xdotool key Up; done
    eventually title_ends "draw $2 - pixel 100 100"
    # With the later draws hidden, the red shape lies bare.
    eventually window_shows $((x + 5)) $((y + 5)) "2??,0,0"
    press Escape "frame 8 - pixel 100 100"
    eventually window_shows $((x + 5)) $((y + 5)) "*,[1-9]*,[1-9]*"
    # The corner of the picture is blue, and no other view has anything there.
    for view in 2 3 4; do
        xdotool key $view
        eventually eval '! window_shows 362 130 "0,0,6?"'
        xdotool key 1
        eventually window_shows 362 130 "0,0,6?"
    done
    # Only the background lies there, which is cold against the overlap.
    xdotool key h
    eventually window_shows $((x + 5)) $((y + 5)) "2??,*,*"
    eventually window_shows 362 130 "[1-9]*,[1-9]*,*"
    press Home "frame 0 - pixel 100 100"
    quit
}

test_a_playstation_program_is_stepped_and_a_pixel_picked() {
    scene ps1 scene ff0000
    open_inspector scene.elf --frames 10
    explores 320 1 2
}

test_a_dreamcast_capture_is_stepped_and_a_pixel_picked() {
    scene dreamcast scene ff0000
    expect 0 run scene.elf --headless --frames 12 --capture scene.tscap
    open_inspector scene.tscap --frame 9
    explores 640 1 3
}

test_the_filter_steers_the_steps_and_the_program_runs_on() {
    scene ps1 scene ff0000
    open_inspector scene.elf --frames 10
    # The digits would choose tabs, if they came too early for the text field.
    xdotool type "/scene.c:$(line_of SECOND scene.c)xx"
    xdotool key BackSpace BackSpace
    press Down "frame 9 - draw 2"
    xdotool key Return space
    eventually eval '[[ $(xdotool getwindowname "$window") =~ frame\ [2-9][0-9]+$ ]]'
    xdotool key space
    press Home "frame 0"
    quit
}

test_a_lint_finding_leads_to_its_draw() {
    expect 0 run "$ROMS/ps1/planted_bug.elf" --headless --frames 6 --capture-from 3 --capture bug.tscap
    expect 1 lint bug.tscap --json
    open_inspector bug.tscap
    xdotool key 6
    # Lint works in the background, so the row may not be there yet.
    eventually eval 'xdotool mousemove --window "$window" 30 729 click 1; title_ends "$(jq -r "\"frame \(.frame) - draw \(.index)\"" out)"'
    quit
}

test_without_a_display_it_says_so() {
    refused "--headless" inspect "$ROMS/ps1/triangle.elf"
}

run_tests

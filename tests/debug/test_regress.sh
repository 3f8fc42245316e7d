# `tilesort test`, from a manifest to its reports.
. tests/support/lib.sh
. tests/support/scenes.sh

# entry NAME PROGRAM [LINE...]: prints a test of ten frames with a golden of its own.
entry() {
    printf '[%s]\nprogram = %s\nframes = 10\nexpect = golden/%s.png\n' "$1" "$2" "$1"
    printf '%s\n' "${@:3}"
}

test_one_changed_colour_fails_one_test_and_names_its_line() {
    scene ps1 ps1 ff0000
    scene dreamcast dreamcast ff0000
    { entry ps1 ps1.elf && entry dreamcast dreamcast.elf; } >tests.ini
    expect 1 test tests.ini
    contains out "--update to create it"
    expect 0 test tests.ini --update
    contains out "created golden/ps1.png"
    expect 0 test tests.ini
    for console in ps1 dreamcast; do
        scene $console $console ff8000
        expect 1 test tests.ini --report report --junit junit.xml
        equal "$(grep FAIL out | cut -d' ' -f2)" $console
        for file in out report/index.html junit.xml; do
            contains $file "$console.c:$(line_of FIRST $console.c)"
            contains $file "color: #ff0000 -"
        done
        expect 0 test tests.ini --update
        contains out "changed golden/$console.png"
        contains out "1 golden image written"
        expect 0 test tests.ini
    done
}

test_each_check_can_pass_and_fail() {
    scene ps1 red ff0000
    scene ps1 darker f00000
    guest ps1 talk <<'C'
#include "runtime/runtime.h"
int main(void) { print("all %d done\n", 3); return 3; }
C
    expect 0 run red.elf --headless --frames 10 --screenshot red.png --capture red.tscap
    check() {
        printf '[%s]\nprogram = %s\n' "$1" "$2"
        printf '%s\n' "${@:3}"
    }
    local picture=("frames = 10" "expect = red.png")
    {
        check pass-capture red.tscap "expect = red.png"
        check fail-exact darker.elf "${picture[@]}"
        check pass-tolerance darker.elf "${picture[@]}" "tolerance = 8"
        check fail-tolerance darker.elf "${picture[@]}" "tolerance = 7"
        check pass-pixels darker.elf "${picture[@]}" "max_pixels = 13000"
        check fail-pixels darker.elf "${picture[@]}" "max_pixels = 12000"
        check pass-ignore darker.elf "${picture[@]}" "ignore = 40,20,60,180" "ignore = 100,20,80,180"
        check fail-ignore darker.elf "${picture[@]}" "ignore = 40,20,60,180"
        check pass-exit talk.elf "exit = 3" "stdout = all 3 done"
        check fail-exit talk.elf "stdout = all 3 done"
        check fail-text talk.elf "exit = 3" "stdout = all 4"
        check pass-budget red.elf "frames = 10" "budget_ms = 5" "budget_from = 3"
        check fail-budget red.elf "frames = 10" "budget_ms = 0.5" "budget_from = 3"
        check fail-missing none.elf "exit = 0"
        check fail-hang red.elf "exit = 0" "timeout = 0.3"
    } >tests.ini
    expect 1 test tests.ini
    equal "$(grep -E '^(PASS pass|FAIL fail)' out | wc -l)" 15
    contains out "timed out after 0.3 s"
    equal "$(tail -n 1 out)" "6 passed, 9 failed"
    refused "no test matches" test tests.ini --filter nothing
    expect 0 test tests.ini --filter 'pass-*' -j 3
}

test_the_shards_run_each_test_once() {
    for number in 1 2 3 4 5 6 7; do
        printf '[t%s]\nprogram = %s\nframes = 1\nexit = 0\n' $number "$ROMS/ps1/triangle.elf"
    done >tests.ini
    for shards in 3 8; do
        for shard in $(seq $shards); do
            expect 0 test tests.ini --shard "$shard/$shards"
            awk '/^PASS/ { print $2 }' out
        done | sort | xargs >ran
        equal "$(cat ran)" "t1 t2 t3 t4 t5 t6 t7"
    done
    refused "--shard takes" test tests.ini --shard 0/3
}

test_an_interrupted_update_leaves_each_golden_old_or_new() {
    scene ps1 scene ff0000
    for number in $(seq 30); do entry "t$number" scene.elf; done >tests.ini
    expect 0 run scene.elf --headless --frames 10 --screenshot new.png
    expect 0 run scene.elf --headless --frames 5 --screenshot old.png
    mkdir golden
    for signal in INT KILL; do
        for number in $(seq 30); do cp old.png "golden/t$number.png"; done
        background env --default-signal=INT "$TILESORT" test tests.ini --update -j 1 >/dev/null 2>&1
        local process=$!
        eventually cmp -s new.png golden/t1.png
        kill -$signal $process 2>/dev/null || true
        wait $process || true
        for golden in golden/*.png; do
            cmp -s old.png "$golden" || cmp new.png "$golden"
        done
    done
}

test_a_manifest_from_a_windows_editor_runs() {
    mkdir -p "My Tests/Café"
    cp "$ROMS/ps1/triangle.elf" "My Tests/Café/Game.ELF"
    printf '[t]\r\nProgram = "café\\game.elf"\r\nFrames = 5\r\nInput = pad.txt\r\nExpect = out\\t.png\r\n' >clean
    printf '0 Cross\r\n' | iconv -t UTF-16 >"My Tests/pad.txt"
    cp clean "My Tests/t.ini"
    expect 0 test "My Tests/t.ini" --update
    equal "$(pixel_of "My Tests/out/t.png" 10 10)" 222,90,16
    for encoding in UTF-16 LATIN1; do
        iconv -f UTF-8 -t $encoding clean >"My Tests/t.ini"
        expect 0 test "My Tests/t.ini"
    done
}

test_the_report_works_in_a_browser_and_keeps_text_as_text() {
    scene ps1 scene ff0000
    guest ps1 talk <<'C'
#include "runtime/runtime.h"
int main(void) { print("</pre><script>document.title='broken'</script>]]>\1\377&\n"); return 1; }
C
    printf '[<img src=x onerror="document.title=1">\x01\xff'"'"'&]\nprogram = talk.elf\nexit = 0\n' >tests.ini
    entry scene scene.elf >>tests.ini
    expect 0 test tests.ini --update --filter scene
    scene ps1 scene 00ff00
    expect 1 test tests.ini --report report --junit junit.xml
    xmllint --noout junit.xml
    xmllint --xpath 'string(//testcase[1]/system-out)' junit.xml >text
    contains text "</pre><script>document.title='broken'</script>]]>"

    cp report/index.html page.html
    cat >>page.html <<'HTML'
<script>addEventListener('load', () => {
  const test = document.querySelectorAll('.test')[1], top = test.querySelector('.wipe .expected');
  const set = (selector, value, event) => {
    test.querySelector(selector).value = value;
    test.querySelector(selector).dispatchEvent(new Event(event));
  };
  const shownAt = (x) => {
    top.scrollIntoView();
    const box = top.getBoundingClientRect();
    return document.elementFromPoint(box.left + x, box.top + 100).className;
  };
  const seen = [shownAt(100)];
  set('.slider', 10, 'input');
  seen.push(shownAt(100));
  set('.zoom', 4, 'change');
  seen.push(top.width, getComputedStyle(top).imageRendering, document.scripts.length, document.title);
  document.body.textContent = seen.join('|');
});</script>
HTML
    local sandbox=()
    [ "$(id -u)" -ne 0 ] || sandbox=(--no-sandbox)
    chromium --headless "${sandbox[@]}" --disable-gpu --disable-quic --no-first-run --disable-background-networking \
        --disable-component-update --disable-sync --user-data-dir="$PWD/profile" --window-size=1200,900 \
        --dump-dom "file://$PWD/page.html" >dom 2>browser.log
    contains dom "expected|actual|1280|pixelated|2|tilesort: 0 passed, 2 failed"
}

test_a_frame_that_only_the_digest_covers_is_not_blamed() {
    printf '[ring]\nprogram = %s\nexpect = ring.png\nframes = 10\n' "$ROMS/ps1/triangle.elf" >tests.ini
    expect 0 test tests.ini --update
    sed -i 's/frames = 10/frames = 11/' tests.ini
    expect 1 test tests.ini
    contains out "frame 10 draw 0: quad added"
    lacks out removed
}

run_tests

# Each text format in each form that editors save: the result must be that of the clean file.
. tests/support/lib.sh

# in_form FORM COMMENT: rewrites standard input. COMMENT begins a comment in its format.
in_form() {
    case $1 in
    clean) cat ;;
    bom) printf '\xef\xbb\xbf' && cat ;;
    utf16le) printf '\xff\xfe' && sed 's/$/\r/' | iconv -f UTF-8 -t UTF-16LE ;;
    utf16be) printf '\xfe\xff' && iconv -f UTF-8 -t UTF-16BE ;;
    crlf) sed 's/$/\r/' ;;
    # The second byte of the last character is a backslash.
    shift_jis) printf '%s \x83\x65\x95\x5c\n' "$2" && cat ;;
    latin1) printf '%s caf\xe9\n' "$2" && cat ;;
    ctrl_z) cat && printf '\x1a' ;;
    tabs) sed '/"/!s/ /\t/g; s/^/\t/; s/$/\t/' ;;
    no_break_spaces) sed 's/^/\xc2\xa0/' ;;
    blank_lines) printf '\n \n' && sed G ;;
    upper_case) tr '[:lower:]' '[:upper:]' ;;
    no_last_line_feed) head -c -1 ;;
    esac
}

# in_every_form COMMENT CHECK: writes standard input as `file` in each form, and calls CHECK.
in_every_form() {
    cat >clean
    for form in clean bom utf16le utf16be crlf shift_jis latin1 ctrl_z tabs \
        no_break_spaces blank_lines upper_case no_last_line_feed; do
        echo "$form"
        LC_ALL=C in_form $form "$1" <clean >file
        "$2"
    done
}

# A CPE program whose only instruction, at 0x80090000, is a break.
write_crasher() {
    mkdir -p 'my gäme'
    printf 'CPE\1\2\0\0\x09\x80\1\0\0\x09\x80\4\0\0\0\x0d\0\0\0\0' >'my gäme/crash.cpe'
}

test_manifests() {
    check() {
        expect 0 test file
        contains out "1 passed"
    }
    write_crasher
    in_every_form ';' check <<'TEXT'
[crash]
program = "my gäme\crash.cpe"
frames = 2
hle = auto
exit = 125
TEXT
}

test_input_scripts() {
    check() {
        expect 0 run "$ROMS/ps1/triangle.elf" --headless --frames 3 --input file --record-input held
        equal "$(grep -v '^#' held | xargs)" "0 select 1 pad2 a x=-5 2 pad2 none"
    }
    in_every_form '#' check <<'TEXT'
0 "select"
1-1 pad2 cross x=-5
TEXT
}

test_batch_scripts() {
    check() {
        expect 0 info file --json
        equal "$(jq -c '[.entry, .segments[].address]' out)" '["0x80090004","0x800a0000","0x80090000"]'
    }
    write_crasher
    in_every_form '#' check <<'TEXT'
local dload "my gäme\crash.cpe" 0x800a0000
local load "my gäme\crash.cpe"
go 80090004
TEXT
}

test_maps() {
    check() {
        expect 125 run 'my gäme/crash.cpe' --headless --symbols file
        contains err "(BROKEN)"
        expect 0 info file --json
        jq -e '.format == "map" and .symbols == 2' out
    }
    write_crasher
    in_every_form '' check <<'TEXT'
  Address  Names alphabetically
 80090000  BROKEN
 800a00fc  other
TEXT
}

test_ninja_text() {
    check() {
        expect 0 info file --json
        equal "$(jq -c '[.nodes, .vertices, .triangles]' out)" '[1,3,1]'
    }
    in_every_form '//' check <<'TEXT'
CNKOBJECT_START
PLIST strip[] START CnkS( FST_DB ), 5, _NB( UFO_0, 1 ), StripL(3), 0, 1, 2, CnkEnd() END
VLIST points[] START CnkV(0, 10), OffnbIdx(0, 3),
    VERT( 0, 0, 0 ), VERT( 0x3f800000, 0, 0 ), VERT( 0, 0x3f800000, 0 ), CnkEnd() END
CNKMODEL model[] START VList points, PList strip, Center 0.0f, 0.0f, 0.0f, Radius 1.5f, END
CNKOBJECT object[] START EvalFlags ( FEV_BR ), CNKModel model, OPosition ( 0.0f, 0.0f, 0.0f ),
    OAngle ( 0.0f, 0.0f, 0.0f ), OScale ( 1.0f, 1.0f, 1.0f ), Child NULL, Sibling NULL, END
CNKOBJECT_END
TEXT
}

run_tests

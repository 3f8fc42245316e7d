# For command-line tests. A test script sources this file, defines functions named test_*, and ends
# with `run_tests`. Each function runs in an empty folder of its own, and fails at the first command
# that fails. Run a script from the project's root: bash tests/cli/test_run.sh [FUNCTION...]

ROOT=$PWD
BUILD=$(realpath "${BUILD:-build}")
TILESORT=$BUILD/tilesort
ROMS=$BUILD/roms
DATA=$(realpath -m "${TS_DATA:-../shared/data}")
chosen=("$@")
unset DISPLAY WAYLAND_DISPLAY

fail() {
    echo "$*" >&2
    exit 1
}

skip() {
    echo "$*"
    exit 77
}

need_data() {
    [ -e "$DATA/$1" ] || skip "no test data"
}

# expect STATUS ARGUMENT...: runs tilesort, with its output in the files `out` and `err`.
expect() {
    local wanted=$1 status=0
    shift
    "$TILESORT" "$@" >out 2>err || status=$?
    [ "$status" -eq "$wanted" ] || fail "tilesort $*: status $status, not $wanted; $(tail -n 30 out err)"
}

# contains FILE TEXT
contains() {
    grep -aqF -- "$2" "$1" || fail "$1 lacks '$2': $(head -c 2000 "$1")"
}

# lacks FILE TEXT
lacks() {
    ! grep -aqF -- "$2" "$1" || fail "$1 has '$2': $(head -c 2000 "$1")"
}

# equal ACTUAL EXPECTED
equal() {
    [ "$1" = "$2" ] || fail "got '$1', not '$2'"
}

# refused TEXT ARGUMENT...: status 2, with one line that holds TEXT.
refused() {
    expect 2 "${@:2}"
    contains err "$1"
    equal "$(wc -l <err)" 1
}

# pixel_of IMAGE X Y: prints "R,G,B".
pixel_of() {
    convert "$1" -crop "1x1+$2+$3" -depth 8 rgb:- | od -An -tu1 | xargs | tr ' ' ,
}

# guest CONSOLE NAME: builds NAME.elf from the C source on standard input, which is kept as NAME.c.
guest() {
    cat >"$2.c"
    MAKEFLAGS='' make -sC "$ROOT" BUILD="$(realpath --relative-to "$ROOT" "$BUILD")" guest \
        CONSOLE="$1" SOURCE="$PWD/$2.c" OUTPUT="$PWD/$2.elf"
}

# eventually COMMAND...: tries for up to 30 seconds.
eventually() {
    local until=$((SECONDS + 30))
    until "$@"; do
        [ $SECONDS -lt $until ] || fail "never true: $*"
        sleep 0.1
    done
}

# background COMMAND...: starts a process that ends with the test. Its id is in $!.
background() {
    "$@" &
    started+=($!)
}

start_display() {
    background Xvfb -displayfd 3 -screen 0 1600x1000x24 -nolisten tcp -noreset 3>display 2>/dev/null
    eventually test -s display
    DISPLAY=:$(cat display)
    export DISPLAY
}

run_tests() {
    local name folder status failed=0
    [ ${#chosen[@]} -gt 0 ] || mapfile -t chosen < <(compgen -A function test_)
    for name in "${chosen[@]}"; do
        folder=$(mktemp -d)
        (
            started=()
            trap 'kill "${started[@]}" 2>/dev/null || true; wait' EXIT
            trap 'echo "failed: $BASH_COMMAND" >&2' ERR
            set -eE
            cd "$folder"
            "$name"
        ) >"$folder.log" 2>&1
        status=$?
        case $status in
        0) echo "ok - $name" ;;
        77) echo "ok - # SKIP $name: $(tail -n 1 "$folder.log")" ;;
        *)
            echo "not ok - $name"
            sed 's/^/# /' "$folder.log"
            failed=1
            ;;
        esac
        rm -rf "$folder" "$folder.log"
    done
    exit $failed
}

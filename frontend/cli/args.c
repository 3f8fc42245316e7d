#include "frontend/cli/args.h"

#include <getopt.h>
#include <stdio.h>
#include <stdlib.h>

#include "formats/text.h"

typedef enum value_type { FLAG, TEXT, LIST, NUMBER, SECONDS, CHOICE, CAMERA } value_type;

typedef struct option_spec {
    const char *name;
    const char *value; /* as the help shows it; for a choice, the words that it takes */
    value_type type;
    size_t offset;
    unsigned commands;
    const char *help;
    uint32_t lowest, highest; /* of a number; `lowest` is also the value of a choice's first word */
    char letter;
} option_spec;

#define AT(field) offsetof(cli_args, field)

enum {
    LIVE = CLI_RUN | CLI_VIEW,
    DRAWING = LIVE | CLI_REPLAY,
    PROGRAMS = CLI_RUN | CLI_INSPECT,
    MODELS = CLI_VIEW | CLI_INSPECT,
    CAPTURES = CLI_REPLAY | CLI_QUERIES | CLI_INSPECT,
    GPUS = LIVE | CAPTURES | CLI_TEST,
    EVERY = GPUS | CLI_INFO,
    MOST = INT32_MAX,
};

static const option_spec specs[] = {
    {"headless", NULL, FLAG, AT(headless), DRAWING, "no window, and as fast as possible"},
    {"frames", "N", NUMBER, AT(frames), DRAWING | CLI_INSPECT, "stop after N frames", 0, MOST},
    {"frame", "N", NUMBER, AT(frame), CAPTURES, "this frame, counted from 0", 0, MOST},
    {"until", "DRAW", NUMBER, AT(until), CLI_REPLAY,
     "stop after this draw, and show the picture that it went into", 0, MOST},
    {"timeout", "SECONDS", SECONDS, AT(timeout), DRAWING | CLI_QUERIES,
     "give up after that much host time, with status 124"},
    {"timeout", "SECONDS", SECONDS, AT(timeout), CLI_TEST,
     "the time limit of each test that sets none (default 60)"},
    {"screenshot", "F.png", TEXT, AT(screenshot), DRAWING,
     "write the displayed picture at the stop"},
    {"vram", "F.png", TEXT, AT(vram), DRAWING, "write all of video memory as a picture"},
    {"pvr-dump", "PREFIX", TEXT, AT(pvr_dump), DRAWING,
     "write PREFIX.vram and PREFIX.regs as of the last render"},
    {"capture", "F", TEXT, AT(capture), DRAWING,
     "record the draw lists: .tscap, .psxgpu or .psxgpu.zst"},
    {"capture-from", "N", NUMBER, AT(capture_from), DRAWING, "begin the capture at frame N", 0,
     MOST},
    {"stats", "F.json", TEXT, AT(stats), DRAWING,
     "write counts, and the console's time for each frame"},
    {"input", "F", TEXT, AT(input), PROGRAMS, "take the controllers' states from a script"},
    {"record-input", "F", TEXT, AT(record_input), CLI_RUN, "write such a script"},
    {"load", "FILE@ADDR", LIST, AT(source.loads), PROGRAMS,
     "put a data file in guest memory first; may repeat"},
    {"symbols", "F", TEXT, AT(source.symbols), PROGRAMS,
     "a SYM, MAP or ELF file with the program's symbols"},
    {"console", "ps1|dreamcast", CHOICE, AT(options.console), PROGRAMS | CLI_INFO,
     "the console that a raw binary is for", TS_CONSOLE_PS1},
    {"hle", "auto|on|verify", CHOICE, AT(options.hle), PROGRAMS,
     "shim the missing library routines, all, or compare both"},
    {"library", "F", TEXT, AT(source.library), PROGRAMS,
     "the real resident Net Yaroze library; never required"},
    {"cpu", "native|unicorn", CHOICE, AT(options.backend), PROGRAMS | CLI_TEST,
     "the R3000 back end"},
    {"gdb", "PORT", NUMBER, AT(gdb_port), CLI_RUN,
     "wait for GDB on this loopback port; 0 picks one", 0, UINT16_MAX},
    {"set", "NAME=VALUE", LIST, AT(source.settings), MODELS,
     "set a switch, value node or viewer setting; may repeat"},
    {"orbit", "YAW,PITCH[,ZOOM]", CAMERA, AT(source.camera), MODELS,
     "turn the camera by degrees; each 1 of zoom halves the distance"},
    {"scene-camera", NULL, FLAG, AT(source.own_camera), MODELS,
     "look through the scene's own camera"},
    {"strict", NULL, FLAG, AT(options.strict), DRAWING | CLI_TEST,
     "stop at anything that is not emulated, with status 125"},
    {"json", NULL, FLAG, AT(json), CLI_INFO | CLI_QUERIES, "print JSON"},
    {"chunks", NULL, FLAG, AT(chunks), CLI_INFO, "list a model's chunks or packets"},
    {"output", "F.png", TEXT, AT(output), CLI_DIFF, "write a picture of the differing pixels",
     .letter = 'o'},
    {"tolerance", "N", NUMBER, AT(tolerance), CLI_DIFF,
     "let each channel of a pixel differ by up to N", 0, UINT8_MAX},
    {"update", NULL, FLAG, AT(update), CLI_TEST, "write the golden images, and say which changed"},
    {"filter", "GLOB", LIST, AT(filters), CLI_TEST,
     "run only the tests whose names match; may repeat"},
    {"shard", "I/N", TEXT, AT(shard), CLI_TEST, "run only the I-th of N parts, counted from 1"},
    {"jobs", "N", NUMBER, AT(jobs), CLI_TEST, "run N tests at once (default: one for each core)", 1,
     256, 'j'},
    {"junit", "F.xml", TEXT, AT(junit), CLI_TEST, "write the results as JUnit XML"},
    {"report", "DIR", TEXT, AT(report), CLI_TEST, "write DIR/index.html, a page with the pictures"},
    {"isa", "auto|scalar|sse2|avx2|avx512|neon", CHOICE, AT(options.isa), GPUS,
     "the rasterizer's instruction set; the pixels are the same"},
    {"threads", "N", NUMBER, AT(threads), GPUS, "threads to draw with (default: one for each core)",
     1, TS_MAX_THREADS},
    {"interpret", NULL, FLAG, AT(options.interpret), PROGRAMS | CLI_TEST,
     "do not recompile guest code; the results are the same"},
    {"no-idle-skip", NULL, FLAG, AT(options.no_idle_skip), PROGRAMS | CLI_TEST,
     "run idle loops in full; the results are the same"},
    {"help", NULL, FLAG, AT(help), EVERY, "show this help", .letter = 'h'},
};

/* getopt_long gives a long option as this plus its place in the table. */
enum { FIRST_LONG = 256 };

static bool parse_choice(const option_spec *spec, const char *value, void *field) {
    const int index = ts_text_choice(value, spec->value);
    ts_store32(field, spec->lowest + (uint32_t)index);
    return index >= 0;
}

static bool apply(const option_spec *spec, const char *value, cli_args *args, ts_error *error) {
    void *field = (char *)args + spec->offset;
    uint32_t number;
    char *end;
    switch (spec->type) {
    case FLAG:
        *(bool *)field = true;
        return true;
    case TEXT:
        *(const char **)field = value;
        return *value || ts_fail(error, "--%s needs a value", spec->name);
    case LIST:
        return ts_strings_add(field, value, error);
    case NUMBER:
        if (!ts_text_number(value, 10, &number) || number < spec->lowest ||
            number > spec->highest) {
            return ts_fail(error, "--%s takes a whole number from %u to %u, not '%s'", spec->name,
                           spec->lowest, spec->highest, value);
        }
        *(int64_t *)field = number;
        return true;
    case SECONDS:
        *(double *)field = strtod(value, &end);
        return (!*end && *(double *)field > 0 && *(double *)field <= MOST) ||
               ts_fail(error, "--%s takes a number of seconds above 0, not '%s'", spec->name,
                       value);
    case CHOICE:
    case CAMERA:
        return (spec->type == CHOICE ? parse_choice(spec, value, field)
                                     : ts_orbit_parse(value, field)) ||
               ts_fail(error, "--%s takes %s, not '%s'", spec->name, spec->value, value);
    }
    return false;
}

static const option_spec *spec_of(int code) {
    for (size_t i = 0; i < TS_COUNT(specs); i++) {
        if (code == FIRST_LONG + (int)i || (code != 0 && code == specs[i].letter)) {
            return &specs[i];
        }
    }
    return NULL;
}

static bool fail_option(const cli_command *command, int code, const char *word, ts_error *error) {
    const option_spec *spec = spec_of(optopt);
    if (spec && (spec->commands & command->bit)) {
        return code == ':' ? ts_fail(error, "--%s needs a value: %s", spec->name, spec->value)
                           : ts_fail(error, "--%s takes no value", spec->name);
    }
    const char letter[] = {'-', (char)optopt, 0};
    return ts_fail(error, "%s has no option '%s'; see `tilesort %s --help`", command->name,
                   optopt ? letter : word, command->name);
}

static bool parse_options(const cli_command *command, int argc, char **argv, cli_args *args,
                          ts_error *error) {
    struct option longs[TS_COUNT(specs) + 1] = {0};
    char letters[2 * TS_COUNT(specs) + 2] = ":";
    size_t count = 0;
    for (size_t i = 0; i < TS_COUNT(specs); i++) {
        if (specs[i].commands & command->bit) {
            const bool valued = specs[i].type != FLAG;
            longs[count++] = (struct option){
                specs[i].name, valued ? required_argument : no_argument, NULL, FIRST_LONG + (int)i};
            if (specs[i].letter) {
                sprintf(letters + strlen(letters), valued ? "%c:" : "%c", specs[i].letter);
            }
        }
    }
    for (int code; (code = getopt_long(argc, argv, letters, longs, NULL)) != -1;) {
        const option_spec *spec = spec_of(code);
        if (!(spec ? apply(spec, optarg, args, error)
                   : fail_option(command, code, argv[optind - 1], error))) {
            return false;
        }
    }
    return true;
}

bool cli_parse(const cli_command *command, int argc, char **argv, cli_args *args, ts_error *error) {
    *args = (cli_args){0};
    for (size_t i = 0; i < TS_COUNT(specs); i++) {
        if (specs[i].type == NUMBER) {
            *(int64_t *)((char *)args + specs[i].offset) = CLI_UNSET;
        }
    }
    if (!parse_options(command, argc, argv, args, error)) {
        return false;
    }
    args->operands = argv + optind;
    args->operand_count = (size_t)(argc - optind);
    args->source.path = argv[optind];
    args->options.threads = args->threads == CLI_UNSET ? 0 : (unsigned)args->threads;
    if (args->help) {
        return true;
    }
    if (args->operand_count < command->min_operands) {
        return ts_fail(error, "%s needs %s; see `tilesort %s --help`", command->name,
                       command->operands, command->name);
    }
    if (args->operand_count > command->max_operands) {
        return ts_fail(error, "%s takes only %s, so '%s' is one too many", command->name,
                       command->operands, args->operands[command->max_operands]);
    }
    if (args->capture_from != CLI_UNSET && !args->capture) {
        return ts_fail(error, "--capture-from needs --capture");
    }
    for (size_t i = 1; (command->bit & MODELS) && i < args->operand_count; i++) {
        if (!ts_strings_add(&args->source.extras, args->operands[i], error)) {
            return false;
        }
    }
    return ts_isa_supported(args->options.isa) ||
           ts_fail(error, "--isa %s: this host cannot run it; its best is %s",
                   ts_isa_name(args->options.isa), ts_isa_name(ts_isa_best()));
}

void cli_args_free(cli_args *args) {
    ts_source_free(&args->source);
    free(args->filters.items);
}

void cli_print_help(const cli_command *command) {
    enum { HELP_COLUMN = 28 };
    printf("Usage: tilesort %s %s [OPTION...]\n\n%s.\n\nOptions:\n", command->name,
           command->operands, command->summary);
    for (const option_spec *spec = specs; spec < specs + TS_COUNT(specs); spec++) {
        if (spec->commands & command->bit) {
            int width = spec->letter ? printf("  -%c, ", spec->letter) : printf("  ");
            width += printf("--%s%s%s", spec->name, spec->value ? " " : "",
                            spec->value ? spec->value : "");
            if (width > HELP_COLUMN - 2) {
                printf("\n");
                width = 0;
            }
            printf("%*s%s\n", HELP_COLUMN - width, "", spec->help);
        }
    }
    if (command->details) {
        printf("\n%s", command->details);
    }
    printf("\nExample:\n  tilesort %s %s\n", command->name, command->example);
}

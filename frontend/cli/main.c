/* The tilesort command: finds the subcommand, and hands it its parsed options. */
#include <stdio.h>

#include "frontend/cli/commands.h"
#include "frontend/cli/stop.h"
#include "frontend/cli/terminal.h"

#define WINDOW_KEYS                                                                         \
    "Keys in the window:\n"                                                                 \
    "  Space or P  pause           N or .  one frame       Tab  fast forward, while held\n" \
    "  R  reset                    F12  screenshot         F11  full screen      Esc  quit\n"

static const cli_command commands[] = {
    {"run", CLI_RUN, "PROGRAM", 1, 1, "Run a PlayStation or Dreamcast program",
     WINDOW_KEYS "  Arrows  D-pad               Enter  Start            Backspace  Select\n"
                 "  Z  A or cross               X  B or circle          A  X or square        S  Y "
                 "or triangle\n"
                 "  Q, W  L1, R1 or triggers    1, 2  L2, R2            I, J, K, L  stick\n",
     "game.elf --headless --frames 120 --screenshot title.png", cli_run},
    {"view", CLI_VIEW, "FILE [TEXTURE...]", 1, SIZE_MAX,
     "Show a TMD, NJ, NJA or NVF model, or a TIM, PVR or PVM texture",
     WINDOW_KEYS "  Drag or arrows  orbit       Wheel, + or -  zoom\n",
     "ship.tmd hull.tim --headless --screenshot ship.png", cli_view},
    {"info", CLI_INFO, "FILE", 1, 1, "Describe any file that tilesort reads", NULL,
     "ship.nj --json", cli_info},
    {"replay", CLI_REPLAY, "CAPTURE", 1, 1, "Redraw a capture without a CPU, by default to its end",
     NULL, "game.tscap --frame 100 --until 12 --screenshot partial.png", cli_replay},
    {"dump", CLI_DUMP, "CAPTURE", 1, 1, "List the draws of a capture", NULL,
     "game.tscap --frame 100", cli_dump},
    {"pixel", CLI_PIXEL, "CAPTURE X Y", 3, 3,
     "Tell the history of a displayed pixel, by default in the last frame", NULL,
     "game.tscap 160 120 --frame 100", cli_pixel},
    {"lint", CLI_LINT, "CAPTURE", 1, 1, "Report what in a capture would go wrong on a console",
     "The status is 1 if there is an error, and 0 if there are only warnings.\n",
     "game.tscap --json", cli_lint},
    {"diff", CLI_DIFF, "A B", 2, 2, "Compare two PNG images, or two captures draw by draw",
     "The status is 1 if they differ.\n", "golden.png actual.png --output changes.png", cli_diff},
    {"inspect", CLI_INSPECT, "PROGRAM|CAPTURE|MODEL", 1, SIZE_MAX, "Open the graphical debugger",
     "A program runs up to --frames or --frame first, or else until you pause it.\n\n"
     "Keys in the window:\n"
     "  Space  run or pause         Left, Right  frame      Up, Down  draw\n"
     "  Home, End  first or last    Esc  whole frame        1 to 7  tab           Ctrl-Q  quit\n"
     "  /  filter the draws         H  next heat map        F  fit the view\n",
     "game.elf --frames 120", cli_inspect},
    {"test", CLI_TEST, "MANIFEST", 1, 1, "Run screenshot tests",
     "A manifest has a section for each test, with paths relative to itself:\n"
     "  [title-screen]\n"
     "  program = build/game.elf\n"
     "  frames = 120\n"
     "  expect = tests/golden/title.png\n",
     "tests.ini --junit results.xml --report report", cli_test},
};

static void print_overview(FILE *to) {
    fprintf(to, "Usage: tilesort COMMAND [OPTION...]\n\n"
                "Runs Dreamcast and PlayStation homebrew with no BIOS, and shows why each pixel is "
                "as it is.\n\n"
                "Commands:\n");
    for (size_t i = 0; i < TS_COUNT(commands); i++) {
        fprintf(to, "  %-9s%s\n", commands[i].name, commands[i].summary);
    }
    fprintf(
        to,
        "\n`tilesort COMMAND --help` lists a command's options, and `tilesort --version` gives the "
        "version.\n\n"
        "Exit status: 0 done, or the guest's own; 1 differences, a failed test or a lint error;\n"
        "2 bad usage or input; 124 timed out; 125 the guest crashed.\n\n"
        "Example:\n  tilesort run game.elf\n");
}

static const cli_command *find_command(const char *name) {
    for (size_t i = 0; i < TS_COUNT(commands); i++) {
        if (strcmp(commands[i].name, name) == 0) {
            return &commands[i];
        }
    }
    return NULL;
}

/* A query that is cut short just fails. The other commands still have outputs to write. */
static int run_query(const cli_command *command, cli_args *args) {
    cli_start_timeout(args->timeout);
    const int status = command->run(args);
    if (status == CLI_EXIT_BAD_INPUT && cli_timed_out()) {
        cli_say("%s: timed out after %g s", args->source.path, args->timeout);
        return CLI_EXIT_TIMEOUT;
    }
    return status;
}

static int run_command(const cli_command *command, int argc, char **argv) {
    cli_args args;
    ts_error error;
    int status = CLI_EXIT_OK;
    if (!cli_parse(command, argc, argv, &args, &error)) {
        status = cli_refuse(&error);
    } else if (args.help) {
        cli_print_help(command);
    } else {
        status = command->bit & CLI_QUERIES ? run_query(command, &args) : command->run(&args);
    }
    cli_args_free(&args);
    return status;
}

static int dispatch(int argc, char **argv) {
    if (argc < 2) {
        print_overview(stderr);
        return CLI_EXIT_BAD_INPUT;
    }
    const char *word = argv[1];
    if (strcmp(word, "--version") == 0 || strcmp(word, "-V") == 0) {
        printf("tilesort %s\n", TS_VERSION);
        return CLI_EXIT_OK;
    }
    if (strcmp(word, "--help") == 0 || strcmp(word, "-h") == 0 || strcmp(word, "help") == 0) {
        const cli_command *topic = argc > 2 ? find_command(argv[2]) : NULL;
        if (topic) {
            cli_print_help(topic);
        } else {
            print_overview(stdout);
        }
        return CLI_EXIT_OK;
    }
    const cli_command *command = find_command(word);
    if (!command) {
        cli_say("unknown command '%s'; see `tilesort --help`", word);
        return CLI_EXIT_BAD_INPUT;
    }
    return run_command(command, argc - 1, argv + 1);
}

int main(int argc, char **argv) {
    cli_catch_signals();
    const int status = dispatch(argc, argv);
    return cli_finish(status);
}

/* The kernel's calls: its C library, heap, events, exception chain, threads and empty drives. */
#include "runtime/graphics.h"

/* Calls entry `number` of a table. All arguments are words, and four go in registers. */
#define CALL(vector, number, a, b, c, d, e, ...)                                                   \
    kernel_call((uint32_t)(a), (uint32_t)(b), (uint32_t)(c), (uint32_t)(d), (uint32_t)(e), vector, \
                number)
#define A(...) CALL_WITH(0xa0, __VA_ARGS__, 0, 0, 0, 0, 0)
#define B(...) CALL_WITH(0xb0, __VA_ARGS__, 0, 0, 0, 0, 0)
#define CALL_WITH(...) CALL(__VA_ARGS__)

// clang-format off
enum {
    OPEN = 0x00, WRITE = 0x03, STRTOL = 0x0d, ABS = 0x0e, ATOI = 0x10, SETJMP = 0x13,
    LONGJMP = 0x14, STRCAT = 0x15, STRNCAT = 0x16, STRCMP = 0x17, STRNCMP = 0x18, STRCPY = 0x19,
    STRNCPY = 0x1a, STRLEN = 0x1b, STRCHR = 0x1e, STRRCHR = 0x1f, STRPBRK = 0x20, STRSPN = 0x21,
    STRCSPN = 0x22, STRTOK = 0x23, STRSTR = 0x24, TOUPPER = 0x25, BCOPY = 0x27, BZERO = 0x28,
    MEMCPY = 0x2a, MEMSET = 0x2b, MEMCMP = 0x2d, MEMCHR = 0x2e, RAND = 0x2f, SRAND = 0x30,
    QSORT = 0x31, MALLOC = 0x33, FREE = 0x34, LSEARCH = 0x35, BSEARCH = 0x36, CALLOC = 0x37,
    REALLOC = 0x38, INIT_HEAP = 0x39, EXEC = 0x43, GPU_DW = 0x46, GPU_CWP = 0x4a, GPU_SYNC = 0x4e,
    CARD_INFO = 0xab,
};
enum {
    OPEN_THREAD = 0x0e, CLOSE_THREAD = 0x0f, CHANGE_THREAD = 0x10, RESET_HOOK = 0x18,
    SET_HOOK = 0x19, UNDELIVER = 0x20, FIRST_FILE = 0x42, FIND_GLYPH = 0x51, GET_B_TABLE = 0x57,
};
// clang-format on

__attribute__((returns_twice)) uint32_t kernel_call(uint32_t a, uint32_t b, uint32_t c, uint32_t d,
                                                    uint32_t e, uint32_t vector, uint32_t number);
__asm__(".pushsection .text; .set push; .set noreorder\n"
        "kernel_call: lw $t2, 20($sp); lw $t1, 24($sp); jr $t2; nop\n"
        ".set pop; .popsection");

#define CHECK_TEXT(got, expected) CHECK_EQUAL(memcmp((void *)(got), expected, sizeof(expected)), 0)

static volatile int calls;

static void count_call(void) {
    calls++;
}

static void check_strings(void) {
    static const char text[] = "one, two,three";
    char buffer[24];
    CHECK_EQUAL(A(STRLEN, text), 14);
    CHECK_EQUAL(A(STRCPY, buffer, "tile"), buffer);
    A(STRCAT, buffer, "so");
    A(STRNCAT, buffer, "rting", 2);
    CHECK_TEXT(buffer, "tilesort");
    A(STRNCPY, buffer, "ab", 4);
    CHECK_TEXT(buffer, "ab\0\0sort");
    CHECK_EQUAL(A(STRCMP, "abc", "abe"), -2);
    CHECK_EQUAL(A(STRCMP, "abc", "ab"), 'c');
    CHECK_EQUAL(A(STRNCMP, "abc", "abe", 2), 0);
    CHECK_EQUAL(A(STRCHR, text, ','), text + 3);
    CHECK_EQUAL(A(STRRCHR, text, ','), text + 8);
    CHECK_EQUAL(A(STRCHR, text, 'z'), 0);
    CHECK_EQUAL(A(STRPBRK, text, "wt"), text + 5);
    CHECK_EQUAL(A(STRSPN, text, "eno"), 3);
    CHECK_EQUAL(A(STRCSPN, text, " "), 4);
    CHECK_EQUAL(A(STRSTR, text, "thr"), text + 9);
    CHECK_TEXT(A(STRTOK, text, ", "), "one");
    CHECK_TEXT(A(STRTOK, 0, ", "), "two");
    CHECK_TEXT(A(STRTOK, 0, ", "), "three");
    CHECK_EQUAL(A(STRTOK, 0, ", "), 0);
    CHECK_EQUAL(A(STRCPY, 0, text), 0);

    A(MEMSET, buffer, 'x', 8);
    A(MEMCPY, buffer + 1, "12", 2);
    A(BCOPY, "34", buffer + 4, 2);
    A(BZERO, buffer + 7, 1);
    CHECK_TEXT(buffer, "x12x34x");
    CHECK_EQUAL(A(MEMCMP, buffer, "x13", 3), -1);
    CHECK_EQUAL(A(MEMCHR, buffer, '3', 8), buffer + 4);
}

static void check_numbers(void) {
    static const char number[] = " -7fz";
    const char *end;
    CHECK_EQUAL(A(STRTOL, number, &end, 16), -127);
    CHECK_EQUAL(end, number + 4);
    CHECK_EQUAL(A(ATOI, "1994"), 1994);
    CHECK_EQUAL(A(ATOI, "010"), 8);
    CHECK_EQUAL(A(ATOI, "0x10"), 16);
    CHECK_EQUAL(A(ABS, -5), 5);
    CHECK_EQUAL(A(TOUPPER, 'q'), 'Q');
    /* The generator is the C standard's example. */
    A(SRAND, 1);
    CHECK_EQUAL(A(RAND), 16838);
    CHECK_EQUAL(A(RAND), 5758);
}

static int compare(const int *first, const int *second) {
    return *first - *second;
}

static void check_sorting(void) {
    int items[41];
    for (volatile int count = 0; count <= 41; count += count < 5 ? 1 : 36) {
        for (int i = 0; i < count; i++) {
            items[i] = (count - 1 - i) * 17 % count;
        }
        A(QSORT, items, count, sizeof(int), compare);
        for (int i = 0; i < count; i++) {
            CHECK_EQUAL(items[i], i);
        }
    }
    for (int key = -1; key <= 41; key += 14) {
        int *expected = key >= 0 && key < 41 ? &items[key] : NULL;
        CHECK_EQUAL(A(BSEARCH, &key, items, 41, sizeof(int), compare), expected);
        CHECK_EQUAL(A(LSEARCH, &key, items, 41, sizeof(int), compare), expected);
    }
}

static void check_heap(void) {
    static uint32_t heap[256];
    CHECK_EQUAL(A(MALLOC, 4), 0);
    memset(heap, 0xff, sizeof heap);
    A(INIT_HEAP, heap, sizeof heap);
    uint32_t first = A(MALLOC, 301);
    uint32_t second = A(MALLOC, 300);
    char *third = (char *)A(CALLOC, 10, 10);
    CHECK_EQUAL(first, heap + 1);
    CHECK_EQUAL(second, first + 304 + 4);
    CHECK_EQUAL(third[99], 0);
    CHECK_EQUAL(A(MALLOC, 600), 0);
    A(FREE, first);
    A(FREE, second);
    third[50] = 'k';
    third = (char *)A(REALLOC, third, 600);
    CHECK_EQUAL(third, first);
    CHECK_EQUAL(third[50], 'k');
    CHECK_RANGE(A(MALLOC, 400), third + 600, (char *)heap + sizeof heap - 400);
}

static void check_long_jump(void) {
    uint32_t buffer[12];
    calls = 0;
    uint32_t value = A(SETJMP, buffer);
    if (calls++ == 0) {
        CHECK_EQUAL(value, 0);
        A(LONGJMP, buffer, 7);
    }
    CHECK_EQUAL(value, 7);
}

static void check_events(void) {
    const uint32_t class = 0xf3000001;
    uint32_t marked = OpenEvent(class, 1, EVENT_MODE_MARK, NULL);
    uint32_t called = OpenEvent(class, 1, EVENT_MODE_CALL, count_call);
    calls = 0;
    DeliverEvent(class, 1);
    CHECK_EQUAL(calls, 0);
    CHECK_EQUAL(WaitEvent(marked), 0);
    EnableEvent(marked);
    EnableEvent(called);
    DeliverEvent(class, 2);
    CHECK_EQUAL(TestEvent(marked), 0);
    DeliverEvent(class, 1);
    CHECK_EQUAL(calls, 1);
    CHECK_EQUAL(TestEvent(marked), 1);
    CHECK_EQUAL(TestEvent(marked), 0);
    DeliverEvent(class, 1);
    B(UNDELIVER, class, 1);
    CHECK_EQUAL(TestEvent(marked), 0);
    CloseEvent(called);
    CHECK_EQUAL(OpenEvent(class, 1, EVENT_MODE_MARK, NULL), called);
}

static void check_vblank_events(void) {
    static uint8_t block[8192];
    uint32_t marked = OpenEvent(EVENT_COUNTER(3), EVENT_INTERRUPTED, EVENT_MODE_MARK, NULL);
    uint32_t called = OpenEvent(EVENT_COUNTER(3), EVENT_INTERRUPTED, EVENT_MODE_CALL, count_call);
    EnableEvent(marked);
    EnableEvent(called);
    wait_vblank();
    I_STAT = 0;
    I_MASK = IRQ_VBLANK;
    calls = 0;
    exit_critical_section();
    CHECK_EQUAL(WaitEvent(marked), 1);
    CHECK_EQUAL(calls, 1);
    /* At 105 cycles a byte this takes a frame and a half, and interrupts go on meanwhile. */
    CHECK_EQUAL(A(BZERO, block, sizeof block), block);
    CHECK_EQUAL(calls, 2);
    CHECK(enter_critical_section());
    CHECK(!enter_critical_section());
    CloseEvent(marked);
    CloseEvent(called);
}

static volatile int served;

static int claim_vblank(void) {
    return I_STAT & IRQ_VBLANK ? 5 : 0;
}

static void serve_vblank(int claim) {
    served = claim;
}

static void hook(void) {
    calls = served + 1;
    I_STAT = ~IRQ_VBLANK;
    ReturnFromException();
}

/* The way SDKs take interrupts: the kernel's handler stands back, and the hook does the rest. */
static void check_chain_and_hook(void) {
    static Handler handler = {.serve = serve_vblank, .check = claim_vblank};
    static uint32_t stack[64];
    uint32_t target[12] = {(uint32_t)hook, (uint32_t)&stack[56]};
    SysEnqIntRP(3, &handler);
    B(SET_HOOK, target);
    CHECK_EQUAL(ChangeClearRCnt(3, 0), 1);
    calls = 0;
    exit_critical_section();
    while (!calls) {
    }
    enter_critical_section();
    CHECK_EQUAL(calls, 6);
    I_MASK = 0;
    B(RESET_HOOK);
    SysDeqIntRP(3, &handler);
}

static void other_thread(void) {
    for (int step = 10;; step += 10) {
        calls += step;
        B(CHANGE_THREAD, 0xff000000);
    }
}

static void check_threads(void) {
    static uint32_t stack[128];
    uint32_t thread = B(OPEN_THREAD, other_thread, &stack[112]);
    CHECK_EQUAL(thread, 0xff000001);
    calls = 0;
    CHECK_EQUAL(B(CHANGE_THREAD, thread), 1);
    B(CHANGE_THREAD, thread);
    CHECK_EQUAL(calls, 30);
    B(CLOSE_THREAD, thread);
    CHECK_EQUAL(B(OPEN_THREAD, other_thread, &stack[112]), thread);
}

static int add(int first, int second) {
    return calls = first + second;
}

static void check_tables_and_exec(void) {
    volatile uint32_t *entry = (uint32_t *)B(GET_B_TABLE) + FIRST_FILE;
    uint32_t original = *entry;
    *entry = (uint32_t)add;
    CHECK_EQUAL(B(FIRST_FILE, 2, 3), 5);
    *entry = original;
    CHECK_EQUAL(((int (*)(int))PORT32(0x80000200 + 4 * ABS))(-9), 9);

    uint32_t header[15] = {(uint32_t)add};
    CHECK_EQUAL(A(EXEC, header, 20, 22), 1);
    CHECK_EQUAL(calls, 42);
}

static void check_graphics(void) {
    const uint32_t fill[] = {GP0_FILL | RGB(255, 0, 0), XY(512, 0), XY(16, 16)};
    const uint32_t pixels = XY(0x1234, 0x0567);
    A(GPU_CWP, fill, COUNT(fill));
    A(GPU_SYNC);
    A(GPU_DW, 514, 3, 2, 1, &pixels);
    CHECK_EQUAL(vram_pixel(513, 3), RGB15(31, 0, 0));
    CHECK_EQUAL(vram_pixel(515, 3), 0x0567);
}

/* The stem of a T is lit in the middle row of both fonts, and its edges are not. */
static void check_fonts(void) {
    const uint8_t *narrow = (const uint8_t *)0xbfc7f8de + ('T' - '!') * 15;
    const uint8_t *wide = (const uint8_t *)B(FIND_GLYPH, 0x8273);
    CHECK(narrow[7] & 0x18 && !(narrow[7] & 0xc3));
    CHECK((wide[14] & 0x03 || wide[15] & 0xc0) && !(wide[14] & 0xf0) && !(wide[15] & 0x0f));
    CHECK_EQUAL(B(FIND_GLYPH, 'T'), -1);
}

static void check_empty_drives(void) {
    uint32_t entry[10];
    uint32_t timed_out = OpenEvent(0xf4000001, 0x100, EVENT_MODE_MARK, NULL);
    EnableEvent(timed_out);
    CHECK_EQUAL(A(OPEN, "cdrom:\\DATA.BIN;1", 1), -1);
    CHECK_EQUAL(B(FIRST_FILE, "bu00:*", entry), 0);
    CHECK_EQUAL(A(CARD_INFO, 0), 1);
    CHECK_EQUAL(WaitEvent(timed_out), 1);
    CHECK_EQUAL(A(WRITE, 1, "written\n", 8), 8);
    CHECK_EQUAL(A(WRITE, 7, "lost\n", 5), -1);
}

int main(void) {
    check_strings();
    check_numbers();
    check_sorting();
    check_heap();
    check_long_jump();
    check_events();
    check_vblank_events();
    check_chain_and_hook();
    check_threads();
    check_tables_and_exec();
    check_graphics();
    check_fonts();
    check_empty_drives();
    print("[%5d|%-5d|%05d|%+d|%#x|%.3X|%c|%.2s|%*s|%u|%%|%.2f]\n", 42, 42, -42, 7, 255, 10, 'c',
          "text", 4, "ab", -1, 2.5);
    return check_summary();
}

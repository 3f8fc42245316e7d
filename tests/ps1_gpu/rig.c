#include "tests/ps1_gpu/rig.h"

ts_ps1_gpu *rig_create(ts_isa isa, unsigned threads) {
    ts_context *context = test_context(&(ts_options){.isa = isa, .threads = threads});
    ts_ps1_gpu *gpu = ts_ps1_gpu_of(ts_ps1_gpu_create_alone(context));
    assert_non_null(gpu);
    GP0(gpu, 0xe3000000, 0xe4000000 | 1023 | 511 << 10);
    return gpu;
}

ts_ps1_gpu *rig_create_timed(const ts_ps1_gpu_wiring *wiring) {
    ts_ps1_gpu *gpu = ts_ps1_gpu_create(test_context(NULL), wiring);
    assert_non_null(gpu);
    return gpu;
}

void rig_destroy(ts_ps1_gpu *gpu) {
    ts_context *context = ts_ps1_gpu_base(gpu)->context;
    ts_gpu_destroy(ts_ps1_gpu_base(gpu));
    ts_context_destroy(context);
}

int rig_set_up(void **state) {
    *state = rig_create(TS_ISA_AUTO, 1);
    return 0;
}

int rig_tear_down(void **state) {
    rig_destroy(*state);
    return 0;
}

void rig_send(ts_ps1_gpu *gpu, const uint32_t *words, size_t count) {
    ts_ps1_gpu_block block = {.words = words, .count = (uint32_t)count, .slot = -1};
    ts_ps1_gpu_write_block(gpu, &block, ts_ps1_gpu_base(gpu)->context->sched.now);
}

void rig_put(ts_ps1_gpu *gpu, int x, int y, uint16_t pixel) {
    GP0(gpu, 0xa0000000, XY(x, y), XY(1, 1), pixel);
}

uint16_t rig_pixel(ts_ps1_gpu *gpu, int x, int y) {
    return ts_ps1_gpu_vram_row(gpu, y)[x];
}

void rig_assert_same_vram(ts_ps1_gpu *a, ts_ps1_gpu *b, uint64_t seed) {
    for (int y = 0; y < TS_PS1_VRAM_HEIGHT; y++) {
        const uint16_t *one = ts_ps1_gpu_vram_row(a, y);
        const uint16_t *other = ts_ps1_gpu_vram_row(b, y);
        if (memcmp(one, other, TS_PS1_VRAM_WIDTH * sizeof *one) != 0) {
            int x = 0;
            while (one[x] == other[x]) {
                x++;
            }
            fail_msg("seed %u: (%d, %d) is %04x and %04x", (unsigned)seed, x, y, one[x], other[x]);
        }
    }
}

/* One pixel in eight is zero, so that textures have holes. */
static uint32_t random_pixels(uint64_t *seed) {
    uint32_t word = ts_random(seed);
    return word % 4 == 0 ? word & 0xffff0000 : word;
}

void rig_send_noise(ts_ps1_gpu *gpu, uint64_t seed) {
    GP0(gpu, 0xa0000000, 0, XY(TS_PS1_VRAM_WIDTH, TS_PS1_VRAM_HEIGHT));
    for (int y = 0; y < TS_PS1_VRAM_HEIGHT; y++) {
        uint32_t row[TS_PS1_VRAM_WIDTH / 2];
        for (size_t i = 0; i < TS_COUNT(row); i++) {
            row[i] = random_pixels(&seed);
        }
        rig_send(gpu, row, TS_COUNT(row));
    }
}

/* Each helper draws its numbers in separate statements, so every compiler makes the same scene. */
typedef struct {
    uint64_t seed;
    uint32_t words[40];
    size_t count;
} scene;

static int below(scene *s, int limit) {
    return (int)(ts_random(&s->seed) % (uint32_t)limit);
}

static void put(scene *s, uint32_t word) {
    s->words[s->count++] = word;
}

static void put_near(scene *s, int x, int y, int width, int height) {
    x += below(s, width);
    put(s, XY(x, y + below(s, height)));
}

static uint32_t random_color(scene *s) {
    return below(s, 4) == 0 ? 0x808080 : ts_random(&s->seed) & 0xffffff;
}

static int random_size(scene *s) {
    return below(s, 64) == 0 ? 700 : below(s, 4) == 0 ? 90 : 20;
}

static void put_primitive(scene *s) {
    uint32_t opcode = 0x20 + (uint32_t)below(s, 0x60);
    bool is_line = opcode >> 5 == 2;
    bool is_rectangle = opcode >> 5 == 3;
    int vertices = is_rectangle ? 1 : (is_line ? 2 : 3) + (opcode >> 3 & 1);
    int size = random_size(s);
    int x = below(s, 1100) - 60;
    int y = below(s, 560) - 40;
    for (int i = 0; i < vertices; i++) {
        if (i == 0 || opcode & 0x10) {
            put(s, (i == 0 ? opcode << 24 : 0) | random_color(s));
        }
        put_near(s, x, y, size, size * 3 / 4);
        if (!is_line && opcode & 4) {
            put(s, ts_random(&s->seed));
        }
    }
    if (is_rectangle && !(opcode & 0x18)) {
        put_near(s, 0, 0, size, size / 4);
    } else if (is_line && opcode & 8) {
        put(s, 0x55555555);
    }
}

static void put_environment(scene *s) {
    uint32_t any = ts_random(&s->seed) & 0xffffff;
    bool plain = below(s, 3) > 0;
    switch (below(s, 8)) {
    case 0:
        put(s, 0xe2000000 | (plain ? 0 : any));
        break;
    case 1:
        put(s, 0xe3000000 | (plain ? 0 : any & 0x1fcff));
        put(s, 0xe4000000 | (plain ? 0x7ffff : any | 0x40200));
        break;
    case 2:
        put(s, 0xe5000000 | (plain ? 0 : below(s, 4) ? any & 0x1f83f : any));
        break;
    case 3:
        put(s, 0xe6000000 | (plain ? 0 : any));
        break;
    case 4:
        put(s, 0x01000000);
        break;
    default:
        put(s, 0xe1000000 | (plain ? any & 0x7ff : any));
    }
}

static void put_transfer(scene *s) {
    int kind = below(s, 16);
    if (kind == 0) {
        put(s, 0xa0000000);
        put_near(s, 0, 0, 1024, 512);
        put(s, XY(7, 3));
        for (int i = 0; i < 11; i++) {
            put(s, random_pixels(&s->seed));
        }
    } else if (kind < 10) {
        put(s, 0x80000000);
        put_near(s, 0, 0, 1024, 512);
        put_near(s, 0, 0, 1024, 512);
        put_near(s, 1, 1, 100, 40);
    } else {
        put(s, 0x02000000 | random_color(s));
        put_near(s, 0, 0, 1024, 512);
        put_near(s, 0, 0, 300, 150);
    }
}

void rig_send_random(ts_ps1_gpu *gpu, uint64_t seed, int count) {
    scene s = {.seed = seed};
    for (int i = 0; i < count; i++) {
        int kind = below(&s, 100);
        s.count = 0;
        if (kind < 75) {
            put_primitive(&s);
        } else if (kind < 95) {
            put_environment(&s);
        } else if (kind < 99) {
            put_transfer(&s);
        } else {
            ts_ps1_gpu_write_gp1(gpu, below(&s, 4) ? 0x08000001 : 0x08000027);
            ts_gpu_input field = {.port = TS_PS1_PORT_FIELD, .address = (uint32_t)below(&s, 2)};
            ts_gpu_feed(ts_ps1_gpu_base(gpu), &field);
        }
        rig_send(gpu, s.words, s.count);
    }
}

/* Every vector width and thread count must leave the same VRAM as the scalar reference. */
#include "tests/ps1_gpu/rig.h"

#include <stdlib.h>

typedef void scene_fn(ts_ps1_gpu *gpu, uint64_t seed);

/* TS_SEEDS=N tries more of them. */
static void compare_with_reference(scene_fn *scene, uint64_t seeds) {
    const char *more = getenv("TS_SEEDS");
    seeds = more ? strtoull(more, NULL, 10) : seeds;
    for (uint64_t seed = 1; seed <= seeds; seed++) {
        ts_ps1_gpu *reference = rig_create(TS_ISA_SCALAR, 1);
        rig_send_noise(reference, seed);
        scene(reference, seed);
        for (ts_isa isa = TS_ISA_SSE2; isa <= TS_ISA_NEON; isa++) {
            for (unsigned threads = 1; threads <= 2 && ts_isa_supported(isa); threads++) {
                ts_ps1_gpu *gpu = rig_create(isa, threads);
                rig_send_noise(gpu, seed);
                scene(gpu, seed);
                rig_assert_same_vram(reference, gpu, seed);
                assert_int_equal(ts_ps1_gpu_base(gpu)->busy_cycles,
                                 ts_ps1_gpu_base(reference)->busy_cycles);
                rig_destroy(gpu);
            }
        }
        rig_destroy(reference);
    }
}

static void random_scene(ts_ps1_gpu *gpu, uint64_t seed) {
    rig_send_random(gpu, seed, 2500);
}

static void test_random_commands(void **state) {
    (void)state;
    compare_with_reference(random_scene, 8);
}

/* Long thin triangles have the steepest slopes, and the most rounding along their edges. */
static void sliver_scene(ts_ps1_gpu *gpu, uint64_t seed) {
    GP0(gpu, 0xe1000200, 0xe4000000 | 959 | 511 << 10);
    for (int i = 0; i < 600; i++) {
        uint32_t r[8];
        for (size_t k = 0; k < TS_COUNT(r); k++) {
            r[k] = ts_random(&seed);
        }
        int x = (int)(r[0] % 1022);
        int y = (int)(r[1] % 510);
        GP0(gpu, 0x34000000 | r[2] >> 8, XY(x, 0), r[3], r[4], XY(1023 - x, 511 - y / 64 * (i & 1)),
            UV(r[5] & 255, r[5] >> 24, 0x00f), r[6], XY(x + (i & 2), y % 3), r[7]);
    }
}

static void test_slivers(void **state) {
    (void)state;
    compare_with_reference(sliver_scene, 2);
}

/* The ways in which programs clear a buffer of 128 by 64, and some that leave part of it. */
static void clear(ts_ps1_gpu *gpu, uint32_t way, uint32_t top, uint32_t color) {
    uint32_t dent = way / 4 % 3 == 0;
    switch (way % 4) {
    case 0:
        GP0(gpu, 0x02000000 | color, XY(0, top), XY(128, 64 - dent));
        break;
    case 1:
        GP0(gpu, 0x60000000 | color, 0, XY(64, 64), 0x60000000, XY(64 + dent, 0), XY(64, 64));
        break;
    case 2:
        GP0(gpu, 0x38000000 | color, 0, 0, XY(128, 0), 0, XY(0, 64), 0, XY(128 - dent * 9, 64));
        break;
    default:
        GP0(gpu, 0x28000000 | dent << 25 | color, 0, XY(128, 0), XY(0, 64), XY(128, 64));
    }
}

/* Two buffers are cleared and drawn in turn, so most jobs are dropped unpainted. Now and then a
 * buffer is read first, as a texture, a CLUT or the source of a copy, and then they must not be. */
static void double_buffered_scene(ts_ps1_gpu *gpu, uint64_t seed) {
    for (uint32_t frame = 0; frame < 64; frame++) {
        uint32_t top = frame % 2 * 64;
        GP0(gpu, 0xe3000000 | top << 10, 0xe4000000 | 127 | (top + 63) << 10,
            0xe5000000 | top << 11);
        ts_ps1_gpu_write_gp1(gpu, seed % 2 ? 0x08000024 : 0x08000000);
        ts_gpu_feed(ts_ps1_gpu_base(gpu),
                    &(ts_gpu_input){.port = TS_PS1_PORT_FIELD, .address = ts_random(&seed) % 2});
        clear(gpu, ts_random(&seed), top, frame * 6);
        for (int i = 0; i < 40; i++) {
            uint32_t r = ts_random(&seed);
            GP0(gpu, 0xe1000008 | (r & 0x1e0), 0x7e000000 | r >> 8, r & XY(127, 63),
                UV(r >> 8 & 127, r >> 24, CLUT(512, 300 + r % 3)));
        }
        uint32_t keep = XY(frame % 8 * 66, 256 + frame / 8 * 32);
        GP0(gpu, 0xe3000000, 0xe407ffff, 0xe5000000);
        switch (ts_random(&seed) % 6) {
        case 0:
            GP0(gpu, 0x80000000, XY(62, top + 32), keep, XY(66, 32));
            break;
        case 1:
            GP0(gpu, 0xe1000100, 0x65000000, keep, UV(62, top + 32, 0), XY(66, 32));
            break;
        case 2:
            GP0(gpu, 0xe1000088, 0x65000000, keep, UV(0, 0, CLUT(0, top + 30)), XY(64, 32));
            break;
        case 3:
            GP0(gpu, 0xe6000000 | frame % 2, 0x80000000, keep, keep, XY(2, 1), 0xe6000000);
            break;
        default:
            break;
        }
    }
}

static void test_dropped_work(void **state) {
    (void)state;
    compare_with_reference(double_buffered_scene, 3);
}

/* More jobs than the queue holds, none of which can be dropped. */
static void long_scene(ts_ps1_gpu *gpu, uint64_t seed) {
    for (int i = 0; i < 70000; i++) {
        uint32_t r = ts_random(&seed);
        GP0(gpu, 0x62000000 | r >> 8, r & XY(255, 255), XY(3, 2));
    }
}

static void test_batches_keep_their_order(void **state) {
    (void)state;
    compare_with_reference(long_scene, 1);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_random_commands),
        cmocka_unit_test(test_slivers),
        cmocka_unit_test(test_dropped_work),
        cmocka_unit_test(test_batches_keep_their_order),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

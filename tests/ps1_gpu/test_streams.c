/* The recorded streams of JaCzekanski/ps1-tests against that project's pictures of VRAM. */
#include "formats/png.h"
#include "formats/psxgpu.h"
#include "tests/ps1_gpu/rig.h"

typedef struct {
    const char *name;
    int width, height; /* of the part that the picture defines */
} stream;

static void replay(ts_bytes dump, ts_ps1_gpu *gpu) {
    ts_psxgpu_reader *reader = ts_psxgpu_open(dump, NULL);
    assert_non_null(reader);
    ts_psxgpu_packet packet;
    ts_psxgpu_result result;
    while ((result = ts_psxgpu_next(reader, &packet, NULL)) == TS_PSXGPU_PACKET) {
        if (packet.type == TS_PSXGPU_GP0 || packet.type == TS_PSXGPU_GP1) {
            uint8_t port = packet.type == TS_PSXGPU_GP0 ? TS_PS1_PORT_GP0 : TS_PS1_PORT_GP1;
            ts_gpu_input input = {.port = port, .data = packet.words, .size = packet.count * 4};
            assert_true(ts_gpu_feed(ts_ps1_gpu_base(gpu), &input));
        }
    }
    assert_int_equal(result, TS_PSXGPU_END);
    ts_psxgpu_close(reader);
}

static void read_file(const stream *s, const char *extension, ts_buffer *content) {
    char path[64];
    snprintf(path, sizeof path, "ps1-gpu/%s.%s", s->name, extension);
    test_read_data(path, content);
}

static void assert_exact(const stream *s, ts_bytes dump) {
    ts_buffer png = {0};
    ts_image expected = {0};
    ts_image vram = {0};
    read_file(s, "png", &png);
    assert_true(ts_png_decode(ts_buffer_bytes(&png), &expected, NULL));
    for (ts_isa isa = TS_ISA_SCALAR; isa <= TS_ISA_NEON; isa++) {
        if (!ts_isa_supported(isa)) {
            continue;
        }
        ts_ps1_gpu *gpu = rig_create(isa, 1);
        ts_ps1_gpu_write_gp1(gpu, 0);
        replay(dump, gpu);
        assert_true(ts_gpu_picture(ts_ps1_gpu_base(gpu), TS_VIEW_VRAM, &vram));
        int differing = 0;
        for (int i = 0; i < s->width * s->height; i++) {
            int at = i / s->width * TS_PS1_VRAM_WIDTH + i % s->width;
            differing += (vram.pixels[at] ^ expected.pixels[at]) << 8 != 0;
        }
        if (differing) {
            fail_msg("%s, %s: %d pixels differ", s->name, ts_isa_name(isa), differing);
        }
        rig_destroy(gpu);
    }
    ts_image_free(&vram);
    ts_image_free(&expected);
    ts_buffer_free(&png);
}

static void test_streams_as_recorded(void **state) {
    (void)state;
    static const stream streams[] = {
        {"clipping", 1024, 512},
        {"quad", 1024, 512},
        {"rectangles", 1024, 512},
        {"texture-overflow", 1024, 512},
        {"transparency", 320, 240},
        {"triangle", 1024, 512},
        {"vram-to-vram-overlap", 1024, 512},
    };
    for (size_t i = 0; i < TS_COUNT(streams); i++) {
        ts_buffer dump = {0};
        read_file(&streams[i], "psxgpu", &dump);
        assert_exact(&streams[i], ts_buffer_bytes(&dump));
        ts_buffer_free(&dump);
    }
}

/* That program never sets the last colour of its two shaded polylines, so it sends what is on its
 * stack. The stream has 0 there. The picture was taken with the vertex (210, 100) of the polyline
 * before, and no GPU could tell that from the stream. */
static void test_lines_with_the_uninitialised_color_of_the_picture(void **state) {
    (void)state;
    const stream lines = {"lines", 1024, 512};
    ts_buffer dump = {0};
    read_file(&lines, "psxgpu", &dump);
    int replaced = 0;
    for (uint8_t *at = dump.data; at + 36 <= dump.data + dump.size; at += 4) {
        if ((ts_load32(at) & 0xfdffffff) == 0x5c0000ff && ts_load32(at + 32) == 0x55555555) {
            ts_store32(at + 24, XY(210, 100));
            replaced++;
        }
    }
    assert_true(replaced >= 2);
    assert_exact(&lines, ts_buffer_bytes(&dump));
    ts_buffer_free(&dump);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_streams_as_recorded),
        cmocka_unit_test(test_lines_with_the_uninitialised_color_of_the_picture),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

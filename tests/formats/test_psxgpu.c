/* The .psxgpu reader and writer, against the layout in ps1dev/standards, GPUDUMP.md. */
#include "formats/psxgpu.h"
#include "tests/support/test.h"

#include <stdlib.h>
#include <unistd.h>
#include <zstd.h>

static const char sample[] = "PSXGPUDUMPv1r1\0\0"
                             "\1\0\0\6\2\0\0\0"
                             "\2\0\0\0ABCDEFGH"
                             "\0\0\0\2";

/* Lists the packets as "TYPE:COUNT ", and ends with the error if there is one. */
static void assert_reads_as(ts_bytes bytes, const char *expected) {
    ts_error error = {{0}};
    ts_buffer text = {0};
    ts_psxgpu_packet packet;
    ts_psxgpu_reader *reader = ts_psxgpu_open(bytes, &error);
    while (reader && ts_psxgpu_next(reader, &packet, &error) == TS_PSXGPU_PACKET) {
        ts_put_format(&text, "%u:%u ", packet.type, packet.count);
    }
    ts_put_format(&text, "%s.", error.message);
    assert_contains(ts_buffer_text(&text), expected);
    ts_psxgpu_close(reader);
    ts_buffer_free(&text);
}

static ts_bytes sample_bytes(size_t missing) {
    return (ts_bytes){(const uint8_t *)sample, sizeof sample - 1 - missing};
}

static void write_sample(const char *extension, ts_buffer *content) {
    char path[64];
    snprintf(path, sizeof path, "/tmp/tilesort-test-XXXXXX%s", extension);
    close(mkstemps(path, (int)strlen(extension)));
    ts_psxgpu_writer *writer = ts_psxgpu_create(path, NULL);
    assert_non_null(writer);
    ts_psxgpu_write(writer, TS_PSXGPU_GP0, "ABCD", 1);
    ts_psxgpu_write(writer, TS_PSXGPU_GP0, "EFGH", 1);
    ts_psxgpu_write(writer, TS_PSXGPU_VSYNC, NULL, 0);
    assert_true(ts_psxgpu_commit(writer, NULL));
    assert_true(ts_file_read(path, content, NULL));
    unlink(path);
}

static void test_writes_the_documented_bytes(void **state) {
    (void)state;
    ts_buffer file = {0};
    write_sample(".psxgpu", &file);
    assert_int_equal(file.size, sizeof sample - 1);
    assert_memory_equal(file.data, sample, file.size);
    write_sample(".psxgpu.zst", &file);
    char plain[sizeof sample];
    assert_int_equal(ZSTD_decompress(plain, sizeof plain, file.data, file.size), sizeof sample - 1);
    assert_memory_equal(plain, sample, sizeof sample - 1);
    ts_buffer_free(&file);
}

static void test_reads_plain_and_compressed(void **state) {
    (void)state;
    uint8_t packed[256];
    size_t first = ZSTD_compress(packed, sizeof packed, sample, 22, 1);
    size_t size = first + ZSTD_compress(packed + first, 128, sample + 22, sizeof sample - 23, 1);
    assert_reads_as(sample_bytes(0), "6:1 0:2 2:0 .");
    assert_true(ts_psxgpu_detect((ts_bytes){packed, size}));
    assert_reads_as((ts_bytes){packed, size}, "6:1 0:2 2:0 .");
    assert_reads_as((ts_bytes){packed, size - 4}, "cut short");
    assert_false(ts_psxgpu_detect((ts_bytes){packed + first, size - first}));
}

static void test_long_packets(void **state) {
    (void)state;
    ts_buffer file = {0};
    ts_put_bytes(&file, sample, 16);
    for (uint32_t type = 0; type < 0x100; type += 0x80) {
        ts_put_u32(&file, type << 24 | 20000);
        memset(ts_buffer_extend(&file, 80000), 0, 80000);
    }
    ts_put_u32(&file, TS_PSXGPU_VSYNC << 24);
    assert_reads_as(ts_buffer_bytes(&file), "0:16384 0:3616 128:16384 2:0 .");
    ts_buffer_free(&file);
}

static void test_bad_files(void **state) {
    (void)state;
    assert_reads_as(sample_bytes(1), "6:1 0:2 the dump is cut short");
    assert_reads_as(sample_bytes(8), "6:1 the dump is cut short");
    assert_reads_as((ts_bytes){(const uint8_t *)"PSXGPUDUMPv2r1\0", 16}, "not of version 1");
    assert_reads_as((ts_bytes){(const uint8_t *)"PSXGPUDUMPv1r1\0\0\0\0\0\3", 20},
                    "0 words instead of 1");
    assert_reads_as((ts_bytes){NULL, 0}, "too short");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_writes_the_documented_bytes),
        cmocka_unit_test(test_reads_plain_and_compressed),
        cmocka_unit_test(test_long_packets),
        cmocka_unit_test(test_bad_files),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

/* Shows a blue and then a green picture at 320x240, and leaves as an SDK does: it blanks the video,
 * sets the default mode, and takes several frames to zero all of VRAM. Its status is 7. */
#include "runtime/runtime.h"

enum { VRAM_SIZE = 8 << 20, BLANK_VIDEO = 8, BLUE = 0x001f001f, GREEN = 0x07e007e0 };

static void fill(uint32_t offset, uint32_t size, uint32_t word) {
    volatile uint32_t *queue = sq_map(PHYSICAL(VRAM32) + offset);
    for (int i = 0; i < 16; i++) {
        queue[i] = word;
    }
    for (uint32_t done = 0; done < size; done += 32, queue += 8) {
        sq_send(queue);
    }
}

int main(void) {
    video_init(VIDEO_VGA_LOW, PIXEL_565);
    uint32_t size = video.stride * video.height;
    fill(0, size, BLUE);
    video_wait();
    fill(0, size, 0);
    fill(0, size, GREEN);
    video_wait();

    VO_CONTROL |= BLANK_VIDEO;
    video_init(VIDEO_VGA, PIXEL_565);
    fill(0, VRAM_SIZE, 0);
    return 7;
}

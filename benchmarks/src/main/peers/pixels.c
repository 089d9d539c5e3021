/* The jobs of the pixman benchmarks on a 1080p frame: map as a program, and over, sprites and frame as a library.
   Frames.java makes the same pixels. */
#include <pixman.h>
#include <sys/mman.h>

#include "peer.h"

enum { WIDTH = 1920, HEIGHT = 1080, SPRITE = 16, SPRITES = 1000 };

static pixman_image_t *canvas, *layer, *sprite;
static uint32_t *pixels;

static pixman_image_t *make(int width, int height, int opaque) {
    pixman_image_t *image = pixman_image_create_bits(PIXMAN_a8r8g8b8, width, height, NULL, 0);
    uint32_t *data = pixman_image_get_data(image);
    for (uint32_t i = 0; i < (uint32_t) width * height; i++) {
        uint32_t noise = i * 0x9e3779b1u;
        data[i] = opaque ? noise | 0xff000000 : (noise & 0x3f3f3f3f) | 0x80000000;
    }
    return image;
}

static long long checksum(void) {
    long long sum = 0;
    for (int i = 0; i < SPRITE; i++)
        sum = sum * 31 % 1000000007 + pixels[i * WIDTH + i];
    return sum;
}

long long over(void) {
    pixman_image_composite32(PIXMAN_OP_OVER, layer, NULL, canvas, 0, 0, 0, 0, 0, 0, WIDTH, HEIGHT);
    return checksum();
}

long long sprites(void) {
    for (int i = 0; i < SPRITES; i++)
        pixman_image_composite32(PIXMAN_OP_OVER, sprite, NULL, canvas, 0, 0, 0, 0, i % 100 * SPRITE, i / 100 * SPRITE,
                                 SPRITE, SPRITE);
    return checksum();
}

static pixman_image_t *make_buffer(int advice) {
    void *memory = mmap(NULL, 4 * WIDTH * HEIGHT, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    madvise(memory, 4 * WIDTH * HEIGHT, advice);
    return pixman_image_create_bits(PIXMAN_x8r8g8b8, WIDTH, HEIGHT, memory, 4 * WIDTH);
}

/* A screen's frame: draws on a shadow, which has huge pages as ours does, and copies that to two buffers in turn. */
long long frame(void) {
    static pixman_image_t *shadow, *buffers[2];
    static int back;
    if (!shadow) {
        shadow = make_buffer(MADV_HUGEPAGE);
        buffers[0] = make_buffer(MADV_NORMAL);
        buffers[1] = make_buffer(MADV_NORMAL);
    }
    pixman_image_composite32(PIXMAN_OP_SRC, canvas, NULL, shadow, 0, 0, 0, 0, 0, 0, WIDTH, HEIGHT);
    pixman_image_composite32(PIXMAN_OP_OVER, layer, NULL, shadow, 0, 0, 0, 0, 0, 0, WIDTH, HEIGHT);
    pixman_image_composite32(PIXMAN_OP_SRC, shadow, NULL, buffers[back ^= 1], 0, 0, 0, 0, 0, 0, WIDTH, HEIGHT);
    return pixman_image_get_data(buffers[back])[WIDTH + 1] | 0xff000000;
}

static long long map(void) {
    for (int i = 0; i < WIDTH * HEIGHT; i++)
        pixels[i] ^= 0x80402010;
    return checksum();
}

long long prepare(void) {
    canvas = make(WIDTH, HEIGHT, 1);
    layer = make(WIDTH, HEIGHT, 0);
    sprite = make(SPRITE, SPRITE, 0);
    pixels = pixman_image_get_data(canvas);
    return checksum();
}

int main(void) {
    prepare();
    return peer_run(map);
}

/* The jobs of the pixman benchmarks on a 1080p frame: map as a program, and over and sprites as a library.
   Frames.java makes the same pixels. */
#include <pixman.h>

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

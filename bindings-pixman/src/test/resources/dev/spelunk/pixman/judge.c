/* Draws each case on standard input with pixman alone, and prints a hash of the destination's bytes.
 * DifferentialTest writes the cases, and puts the tables FORMATS and OPERATORS before this text. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static int next(void) {
    int value;
    if (scanf("%d", &value) != 1)
        exit(0);
    return value;
}

static void numbers(void *into, int count) {
    for (int i = 0; i < count; i++)
        ((int *) into)[i] = next();
}

static pixman_color_t color(int argb) {
    return (pixman_color_t) {(argb >> 16 & 255) * 257, (argb >> 8 & 255) * 257, (argb & 255) * 257, (argb >> 24 & 255) * 257};
}

static pixman_image_t *bits(void) {
    int head[6]; /* format, width, height, stride, words, seed */
    numbers(head, 6);
    pixman_format_code_t format = FORMATS[head[0]];
    uint32_t *words = malloc(head[4] * 4), state = head[5];
    for (int i = 0; i < head[4]; i++) {
        state = state * 1664525 + 1013904223;
        float unit = (state >> 24) / 255.0f;
        words[i] = state ^ state >> 15;
        if (PIXMAN_FORMAT_TYPE(format) == PIXMAN_TYPE_RGBA_FLOAT)
            memcpy(&words[i], &unit, 4);
    }
    return pixman_image_create_bits(format, head[1], head[2], words, head[3]);
}

static pixman_image_t *gradient(int kind) {
    pixman_gradient_stop_t stops[2] = {{0}, {65536}};
    pixman_point_fixed_t ends[2];
    int sizes[2];
    stops[0].color = color(next());
    stops[1].color = color(next());
    numbers(ends, 4);
    numbers(sizes, 2);
    return kind == 2 ? pixman_image_create_linear_gradient(&ends[0], &ends[1], stops, 2)
         : kind == 3 ? pixman_image_create_radial_gradient(&ends[0], &ends[1], sizes[0], sizes[1], stops, 2)
                     : pixman_image_create_conical_gradient(&ends[0], sizes[0], stops, 2);
}

static pixman_image_t *input(void) {
    static const pixman_repeat_t repeats[] = {PIXMAN_REPEAT_NONE, PIXMAN_REPEAT_NORMAL, PIXMAN_REPEAT_PAD, PIXMAN_REPEAT_REFLECT};
    int kind = next();
    pixman_color_t solid = kind == 1 ? color(next()) : color(0);
    pixman_image_t *image = kind == 0 ? bits() : kind == 1 ? pixman_image_create_solid_fill(&solid) : gradient(kind);
    pixman_image_set_repeat(image, repeats[next()]);
    pixman_image_set_component_alpha(image, next());
    pixman_transform_t transform = {{{0}, {0}, {0, 0, 65536}}};
    numbers(&transform, 6);
    pixman_image_set_transform(image, &transform);
    int filter = next(), count = 0;
    pixman_fixed_t weights[] = {2 << 16, 2 << 16, 16384, 49152, 0, 16384}, *values = NULL;
    if (filter == 2)
        values = weights, count = 6;
    if (filter == 3)
        values = pixman_filter_create_separable_convolution(&count, 98304, 65536, PIXMAN_KERNEL_LINEAR, PIXMAN_KERNEL_LINEAR,
                                                            PIXMAN_KERNEL_BOX, PIXMAN_KERNEL_BOX, 4, 4);
    pixman_image_set_filter(image, (pixman_filter_t[]) {PIXMAN_FILTER_NEAREST, PIXMAN_FILTER_BILINEAR,
        PIXMAN_FILTER_CONVOLUTION, PIXMAN_FILTER_SEPARABLE_CONVOLUTION}[filter], values, count);
    if (kind == 0 && next())
        pixman_image_set_alpha_map(image, bits(), 1, 2);
    return image;
}

/* With accessors pixman has no fast path, and so it always dithers. */
static uint32_t read_memory(const void *from, int size) {
    uint32_t value = 0;
    __builtin_memcpy(&value, from, size);
    return value;
}

static void write_memory(void *to, uint32_t value, int size) {
    __builtin_memcpy(to, &value, size);
}

static int has_few_bits(pixman_format_code_t f) {
    return PIXMAN_FORMAT_A(f) - 1u < 7 || PIXMAN_FORMAT_R(f) - 1u < 7;
}

int main(void) {
    for (;;) {
        pixman_op_t op = OPERATORS[next()];
        pixman_image_t *to = bits(), *source = input();
        int dither = next();
        pixman_image_set_dither(to, (pixman_dither_t[]) {PIXMAN_DITHER_NONE, PIXMAN_DITHER_ORDERED_BAYER_8,
            PIXMAN_DITHER_ORDERED_BLUE_NOISE_64}[dither]);
        if (dither && has_few_bits(pixman_image_get_format(to)))
            pixman_image_set_accessors(to, read_memory, write_memory);
        pixman_image_set_dither_offset(to, 3, 5);
        if (next()) {
            pixman_box32_t boxes[2];
            pixman_region32_t clip;
            numbers(boxes, 8);
            pixman_region32_init_rects(&clip, boxes, 2);
            pixman_image_set_clip_region32(to, &clip);
        }
        int how = next(), at[8];
        if (how == 2) {
            pixman_triangle_t triangles[2];
            numbers(triangles, 12);
            pixman_composite_triangles(op, source, to, PIXMAN_a8, 0, 0, 0, 0, 2, triangles);
        } else {
            pixman_image_t *mask = how == 1 ? input() : NULL;
            numbers(at, 8);
            pixman_image_composite32(op, source, mask, to, at[0], at[1], at[2], at[3], at[4], at[5], at[6], at[7]);
        }
        uint32_t hash = 1, *words = pixman_image_get_data(to);
        for (int i = 0; i < pixman_image_get_stride(to) / 4 * pixman_image_get_height(to); i++)
            hash = hash * 31 + words[i];
        printf("%d\n", (int) hash);
    }
}

package dev.spelunk.pixman.internal.format;

import static dev.spelunk.pixman.raw.LibPixman.*;

import dev.spelunk.pixman.Dither;
import dev.spelunk.pixman.Operator;
import dev.spelunk.pixman.PixelFilter;
import dev.spelunk.pixman.PixelFormat;
import dev.spelunk.pixman.Repeat;

/** pixman's numbers for our enums. They are kept apart so that naming an operator or a format does not load the library. */
public final class Codes {
    private Codes() {}

    public static int of(Operator operator) {
        return switch (operator) {
            case CLEAR -> PIXMAN_OP_CLEAR();
            case SRC -> PIXMAN_OP_SRC();
            case DST -> PIXMAN_OP_DST();
            case OVER -> PIXMAN_OP_OVER();
            case OVER_REVERSE -> PIXMAN_OP_OVER_REVERSE();
            case IN -> PIXMAN_OP_IN();
            case IN_REVERSE -> PIXMAN_OP_IN_REVERSE();
            case OUT -> PIXMAN_OP_OUT();
            case OUT_REVERSE -> PIXMAN_OP_OUT_REVERSE();
            case ATOP -> PIXMAN_OP_ATOP();
            case ATOP_REVERSE -> PIXMAN_OP_ATOP_REVERSE();
            case XOR -> PIXMAN_OP_XOR();
            case ADD -> PIXMAN_OP_ADD();
            case SATURATE -> PIXMAN_OP_SATURATE();
            case DISJOINT_CLEAR -> PIXMAN_OP_DISJOINT_CLEAR();
            case DISJOINT_SRC -> PIXMAN_OP_DISJOINT_SRC();
            case DISJOINT_DST -> PIXMAN_OP_DISJOINT_DST();
            case DISJOINT_OVER -> PIXMAN_OP_DISJOINT_OVER();
            case DISJOINT_OVER_REVERSE -> PIXMAN_OP_DISJOINT_OVER_REVERSE();
            case DISJOINT_IN -> PIXMAN_OP_DISJOINT_IN();
            case DISJOINT_IN_REVERSE -> PIXMAN_OP_DISJOINT_IN_REVERSE();
            case DISJOINT_OUT -> PIXMAN_OP_DISJOINT_OUT();
            case DISJOINT_OUT_REVERSE -> PIXMAN_OP_DISJOINT_OUT_REVERSE();
            case DISJOINT_ATOP -> PIXMAN_OP_DISJOINT_ATOP();
            case DISJOINT_ATOP_REVERSE -> PIXMAN_OP_DISJOINT_ATOP_REVERSE();
            case DISJOINT_XOR -> PIXMAN_OP_DISJOINT_XOR();
            case CONJOINT_CLEAR -> PIXMAN_OP_CONJOINT_CLEAR();
            case CONJOINT_SRC -> PIXMAN_OP_CONJOINT_SRC();
            case CONJOINT_DST -> PIXMAN_OP_CONJOINT_DST();
            case CONJOINT_OVER -> PIXMAN_OP_CONJOINT_OVER();
            case CONJOINT_OVER_REVERSE -> PIXMAN_OP_CONJOINT_OVER_REVERSE();
            case CONJOINT_IN -> PIXMAN_OP_CONJOINT_IN();
            case CONJOINT_IN_REVERSE -> PIXMAN_OP_CONJOINT_IN_REVERSE();
            case CONJOINT_OUT -> PIXMAN_OP_CONJOINT_OUT();
            case CONJOINT_OUT_REVERSE -> PIXMAN_OP_CONJOINT_OUT_REVERSE();
            case CONJOINT_ATOP -> PIXMAN_OP_CONJOINT_ATOP();
            case CONJOINT_ATOP_REVERSE -> PIXMAN_OP_CONJOINT_ATOP_REVERSE();
            case CONJOINT_XOR -> PIXMAN_OP_CONJOINT_XOR();
            case MULTIPLY -> PIXMAN_OP_MULTIPLY();
            case SCREEN -> PIXMAN_OP_SCREEN();
            case OVERLAY -> PIXMAN_OP_OVERLAY();
            case DARKEN -> PIXMAN_OP_DARKEN();
            case LIGHTEN -> PIXMAN_OP_LIGHTEN();
            case COLOR_DODGE -> PIXMAN_OP_COLOR_DODGE();
            case COLOR_BURN -> PIXMAN_OP_COLOR_BURN();
            case HARD_LIGHT -> PIXMAN_OP_HARD_LIGHT();
            case SOFT_LIGHT -> PIXMAN_OP_SOFT_LIGHT();
            case DIFFERENCE -> PIXMAN_OP_DIFFERENCE();
            case EXCLUSION -> PIXMAN_OP_EXCLUSION();
            case HSL_HUE -> PIXMAN_OP_HSL_HUE();
            case HSL_SATURATION -> PIXMAN_OP_HSL_SATURATION();
            case HSL_COLOR -> PIXMAN_OP_HSL_COLOR();
            case HSL_LUMINOSITY -> PIXMAN_OP_HSL_LUMINOSITY();
        };
    }

    public static int of(PixelFormat format) {
        return switch (format) {
            case A8R8G8B8 -> PIXMAN_a8r8g8b8();
            case X8R8G8B8 -> PIXMAN_x8r8g8b8();
            case A8B8G8R8 -> PIXMAN_a8b8g8r8();
            case X8B8G8R8 -> PIXMAN_x8b8g8r8();
            case B8G8R8A8 -> PIXMAN_b8g8r8a8();
            case B8G8R8X8 -> PIXMAN_b8g8r8x8();
            case R8G8B8A8 -> PIXMAN_r8g8b8a8();
            case R8G8B8X8 -> PIXMAN_r8g8b8x8();
            case X14R6G6B6 -> PIXMAN_x14r6g6b6();
            case A2R10G10B10 -> PIXMAN_a2r10g10b10();
            case X2R10G10B10 -> PIXMAN_x2r10g10b10();
            case A2B10G10R10 -> PIXMAN_a2b10g10r10();
            case X2B10G10R10 -> PIXMAN_x2b10g10r10();
            case A8R8G8B8_SRGB -> PIXMAN_a8r8g8b8_sRGB();
            case RGBA_FLOAT -> PIXMAN_rgba_float();
            case RGB_FLOAT -> PIXMAN_rgb_float();
            case R8G8B8 -> PIXMAN_r8g8b8();
            case B8G8R8 -> PIXMAN_b8g8r8();
            case R5G6B5 -> PIXMAN_r5g6b5();
            case B5G6R5 -> PIXMAN_b5g6r5();
            case A1R5G5B5 -> PIXMAN_a1r5g5b5();
            case X1R5G5B5 -> PIXMAN_x1r5g5b5();
            case A1B5G5R5 -> PIXMAN_a1b5g5r5();
            case X1B5G5R5 -> PIXMAN_x1b5g5r5();
            case A4R4G4B4 -> PIXMAN_a4r4g4b4();
            case X4R4G4B4 -> PIXMAN_x4r4g4b4();
            case A4B4G4R4 -> PIXMAN_a4b4g4r4();
            case X4B4G4R4 -> PIXMAN_x4b4g4r4();
            case A8 -> PIXMAN_a8();
            case R3G3B2 -> PIXMAN_r3g3b2();
            case B2G3R3 -> PIXMAN_b2g3r3();
            case A2R2G2B2 -> PIXMAN_a2r2g2b2();
            case A2B2G2R2 -> PIXMAN_a2b2g2r2();
            case X4A4 -> PIXMAN_x4a4();
            case C8 -> PIXMAN_c8();
            case G8 -> PIXMAN_g8();
            case A4 -> PIXMAN_a4();
            case R1G2B1 -> PIXMAN_r1g2b1();
            case B1G2R1 -> PIXMAN_b1g2r1();
            case A1R1G1B1 -> PIXMAN_a1r1g1b1();
            case A1B1G1R1 -> PIXMAN_a1b1g1r1();
            case C4 -> PIXMAN_c4();
            case G4 -> PIXMAN_g4();
            case A1 -> PIXMAN_a1();
            case G1 -> PIXMAN_g1();
            case YUY2 -> PIXMAN_yuy2();
            case YV12 -> PIXMAN_yv12();
        };
    }

    public static int of(Repeat repeat) {
        return switch (repeat) {
            case NONE -> PIXMAN_REPEAT_NONE();
            case NORMAL -> PIXMAN_REPEAT_NORMAL();
            case PAD -> PIXMAN_REPEAT_PAD();
            case REFLECT -> PIXMAN_REPEAT_REFLECT();
        };
    }

    public static int of(Dither dither) {
        return switch (dither) {
            case NONE -> PIXMAN_DITHER_NONE();
            case BAYER -> PIXMAN_DITHER_ORDERED_BAYER_8();
            case BLUE_NOISE -> PIXMAN_DITHER_ORDERED_BLUE_NOISE_64();
        };
    }

    public static int of(PixelFilter.Kernel kernel) {
        return switch (kernel) {
            case IMPULSE -> PIXMAN_KERNEL_IMPULSE();
            case BOX -> PIXMAN_KERNEL_BOX();
            case LINEAR -> PIXMAN_KERNEL_LINEAR();
            case CUBIC -> PIXMAN_KERNEL_CUBIC();
            case GAUSSIAN -> PIXMAN_KERNEL_GAUSSIAN();
            case LANCZOS2 -> PIXMAN_KERNEL_LANCZOS2();
            case LANCZOS3 -> PIXMAN_KERNEL_LANCZOS3();
            case LANCZOS3_STRETCHED -> PIXMAN_KERNEL_LANCZOS3_STRETCHED();
        };
    }
}

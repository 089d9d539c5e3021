package dev.spelunk.pixman;

import dev.spelunk.pixman.internal.format.Formats;

/** How a pixel is stored. A name gives the channels and their bits, from the highest of a native-endian word. Colours are premultiplied. */
public enum PixelFormat {
    /** 32 bits: alpha, red, green, blue. */
    A8R8G8B8,
    /** 32 bits: unused, red, green, blue. */
    X8R8G8B8,
    /** 32 bits: alpha, blue, green, red. */
    A8B8G8R8,
    /** 32 bits: unused, blue, green, red. */
    X8B8G8R8,
    /** 32 bits: blue, green, red, alpha. */
    B8G8R8A8,
    /** 32 bits: blue, green, red, unused. */
    B8G8R8X8,
    /** 32 bits: red, green, blue, alpha. */
    R8G8B8A8,
    /** 32 bits: red, green, blue, unused. */
    R8G8B8X8,
    /** 32 bits: unused, red, green, blue. */
    X14R6G6B6,
    /** 32 bits: alpha, red, green, blue. */
    A2R10G10B10,
    /** 32 bits: unused, red, green, blue. */
    X2R10G10B10,
    /** 32 bits: alpha, blue, green, red. */
    A2B10G10R10,
    /** 32 bits: unused, blue, green, red. */
    X2B10G10R10,
    /** {@link #A8R8G8B8} in the sRGB curve, so that pixman blends in linear light. */
    A8R8G8B8_SRGB,
    /** Four floats: red, green, blue and alpha. The stride is a multiple of 16. */
    RGBA_FLOAT,
    /** Three floats: red, green and blue. */
    RGB_FLOAT,
    /** 24 bits: red, green, blue. */
    R8G8B8,
    /** 24 bits: blue, green, red. */
    B8G8R8,
    /** 16 bits: red, green, blue. */
    R5G6B5,
    /** 16 bits: blue, green, red. */
    B5G6R5,
    /** 16 bits: alpha, red, green, blue. */
    A1R5G5B5,
    /** 16 bits: unused, red, green, blue. */
    X1R5G5B5,
    /** 16 bits: alpha, blue, green, red. */
    A1B5G5R5,
    /** 16 bits: unused, blue, green, red. */
    X1B5G5R5,
    /** 16 bits: alpha, red, green, blue. */
    A4R4G4B4,
    /** 16 bits: unused, red, green, blue. */
    X4R4G4B4,
    /** 16 bits: alpha, blue, green, red. */
    A4B4G4R4,
    /** 16 bits: unused, blue, green, red. */
    X4B4G4R4,
    /** 8 bits: alpha. */
    A8,
    /** 8 bits: red, green, blue. */
    R3G3B2,
    /** 8 bits: blue, green, red. */
    B2G3R3,
    /** 8 bits: alpha, red, green, blue. */
    A2R2G2B2,
    /** 8 bits: alpha, blue, green, red. */
    A2B2G2R2,
    /** 8 bits: unused, alpha. */
    X4A4,
    /** A byte that indexes a palette; also pixman's {@code x4c4}. */
    C8,
    /** A byte that indexes a palette of greys; also pixman's {@code x4g4}. */
    G8,
    /** 4 bits: alpha. */
    A4,
    /** 4 bits: red, green, blue. */
    R1G2B1,
    /** 4 bits: blue, green, red. */
    B1G2R1,
    /** 4 bits: alpha, red, green, blue. */
    A1R1G1B1,
    /** 4 bits: alpha, blue, green, red. */
    A1B1G1R1,
    /** Four bits that index a palette. */
    C4,
    /** Four bits that index a palette of greys. */
    G4,
    /** 1 bit: alpha. */
    A1,
    /** One bit that indexes a palette of greys. */
    G1,
    /** Packed YUV 4:2:2. It can be wrapped and read, but not drawn on. */
    YUY2,
    /** Planar YUV 4:2:0, of even height, with a stride that is a multiple of 8. It can be wrapped and read, but not drawn on. */
    YV12;

    /** The size of a pixel; for {@link #YV12}, the average over its planes. */
    public int bitsPerPixel() {
        return Formats.bits(this);
    }
}

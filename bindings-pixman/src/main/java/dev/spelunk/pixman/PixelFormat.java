package dev.spelunk.pixman;

import dev.spelunk.pixman.raw.LibPixman;
import java.util.function.IntSupplier;

/** How a pixel is stored. */
public enum PixelFormat {
    /** A native-endian int of alpha, red, green and blue, premultiplied. */
    A8R8G8B8(LibPixman::PIXMAN_a8r8g8b8);

    @SuppressWarnings("ImmutableEnumChecker") // a supplier, so that naming a format does not load the library
    final IntSupplier code;

    PixelFormat(IntSupplier code) {
        this.code = code;
    }
}

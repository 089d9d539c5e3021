package dev.spelunk.pixman;

import dev.spelunk.pixman.raw.LibPixman;
import java.util.function.IntSupplier;

/** How a source pixel and a destination pixel combine. */
public enum Operator {
    /** The source replaces the destination. */
    SRC(LibPixman::PIXMAN_OP_SRC),
    /** The source covers the destination as far as it is opaque. */
    OVER(LibPixman::PIXMAN_OP_OVER);

    @SuppressWarnings("ImmutableEnumChecker") // a supplier, so that naming an operator does not load the library
    final IntSupplier code;

    Operator(IntSupplier code) {
        this.code = code;
    }
}

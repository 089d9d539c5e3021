package dev.spelunk.libc;

import static dev.spelunk.libc.raw.LibC.*;
import static java.util.Objects.requireNonNullElse;

import dev.spelunk.libc.internal.CStrings;

/**
 * Names and descriptions of error numbers. The numbers themselves are in the raw layer: {@code LibC.ENOENT()}. Any
 * thread may ask.
 */
public final class Errno {
    private Errno() {}

    /** The name, such as {@code ENOENT}, or {@code errno 4242} for a number that libc does not know. */
    public static String name(int errno) {
        return requireNonNullElse(CStrings.text(strerrorname_np(errno)), "errno " + errno);
    }

    /** The English description, such as {@code No such file or directory}. */
    public static String describe(int errno) {
        return requireNonNullElse(CStrings.text(strerrordesc_np(errno)), "Unknown error");
    }
}

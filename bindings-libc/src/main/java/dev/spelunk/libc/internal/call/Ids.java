package dev.spelunk.libc.internal.call;

/** User and group ids are unsigned in C, so they are {@code long} in Java. */
public final class Ids {
    private Ids() {}

    /** The C value. The greatest one is refused, since the kernel reads it as "leave unchanged". */
    public static int narrow(long id) {
        if (id < 0 || id >= Integer.toUnsignedLong(-1)) {
            throw new IllegalArgumentException(id + " is not a user or group id");
        }
        return (int) id;
    }
}

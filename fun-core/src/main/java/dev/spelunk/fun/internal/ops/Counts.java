package dev.spelunk.fun.internal.ops;

/** Checks the counts, sizes and indexes that operators take. */
public final class Counts {
    private Counts() {}

    public static void require(long value, long least, String what) {
        if (value < least) {
            throw new IllegalArgumentException(what + " must be at least " + least + ", not " + value);
        }
    }
}

package dev.spelunk.sql.internal.sqlite;

/**
 * Overflows the stack before SQLite is entered, where that is an ordinary error, if it might overflow on the way into a
 * callback, where that ends the JVM. Java cannot ask how much stack is left, so this uses some.
 */
final class StackRoom {
    /** At least 10 KiB, for SQLite's frames below a callback and ours up to the first {@code try}. */
    private static final int FRAMES = 80;

    private StackRoom() {}

    static void require() {
        var _ = descend(FRAMES, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
    }

    /** Each value is needed after the call, so even compiled code has to keep all sixteen in its frame. */
    private static long descend(
            int frames,
            long a,
            long b,
            long c,
            long d,
            long e,
            long f,
            long g,
            long h,
            long i,
            long j,
            long k,
            long l,
            long m,
            long n,
            long o,
            long p) {
        if (frames == 0) {
            return a;
        }
        long sum = descend(frames - 1, b, c, d, e, f, g, h, i, j, k, l, m, n, o, p, a);
        sum = (((sum ^ a) + b) ^ c) + d;
        sum = (((sum ^ e) + f) ^ g) + h;
        sum = (((sum ^ i) + j) ^ k) + l;
        return (((sum ^ m) + n) ^ o) + p;
    }
}

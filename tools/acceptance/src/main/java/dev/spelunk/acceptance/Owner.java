package dev.spelunk.acceptance;

import dev.spelunk.rigs.Misuse;
import java.util.concurrent.Callable;
import java.util.function.Consumer;

/**
 * One type that owns something native.
 *
 * @param use reaches the native side, and where there is a sequence, stops it early
 * @param slowness by how much to divide the rounds of a soak
 */
record Owner<T extends AutoCloseable>(String name, Callable<T> open, Consumer<T> use, int slowness) {
    void round() throws Exception {
        try (T owner = open.call()) {
            use.accept(owner);
        }
    }

    void misuse() {
        Misuse.check(open, use);
    }
}

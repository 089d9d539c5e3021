package dev.spelunk.acceptance;

import java.util.concurrent.Callable;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * One type that has to be closed.
 *
 * @param use reaches the native side, and where there is a sequence, stops it early; null if all it has is a close
 */
record Owner<T extends AutoCloseable>(
        String name, Callable<T> open, @Nullable Consumer<T> use, int slowness) implements Subject {
    @Override
    public void round() throws Exception {
        try (T owner = open.call()) {
            if (use != null) {
                use.accept(owner);
            }
        }
    }
}

package dev.spelunk.fun.internal.sources;

import dev.spelunk.fun.Seq;
import java.util.Iterator;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/** Refuses a second pass over a source that has only one, which would otherwise just look empty. */
public final class OneShot {
    private final AtomicBoolean used = new AtomicBoolean();

    OneShot() {}

    public static <T extends @Nullable Object> Seq<T> of(Iterator<T> iterator) {
        OneShot pass = new OneShot();
        return new FromIterable<T>(() -> {
            pass.claim();
            return iterator;
        });
    }

    void claim() {
        if (used.getAndSet(true)) {
            throw new IllegalStateException(
                    "an iterator or stream can be run only once; make one for each pass with Seq.defer");
        }
    }
}

package dev.spelunk.libc.event;

import static java.util.Objects.requireNonNull;

import dev.spelunk.libc.ErrnoException;
import java.nio.file.Path;
import java.util.function.Consumer;
import java.util.function.Predicate;

/** Which directories {@link Inotify#watchTree} takes in, at first and later. Immutable: each method returns a copy. */
public final class WatchOptions {
    private static final WatchOptions DEFAULTS = new WatchOptions(_ -> false, failure -> {
        throw failure;
    });

    final Predicate<? super Path> prune;
    final Consumer<? super ErrnoException> onError;

    private WatchOptions(Predicate<? super Path> prune, Consumer<? super ErrnoException> onError) {
        this.prune = prune;
        this.onError = onError;
    }

    /** Every directory, and an error is thrown. */
    public static WatchOptions defaults() {
        return DEFAULTS;
    }

    /** Reports a directory that passes {@code test} as it does a file, and watches nothing in it. */
    public WatchOptions prune(Predicate<? super Path> test) {
        return new WatchOptions(requireNonNull(test), onError);
    }

    /**
     * Gives {@code handler} each directory below the root that cannot be watched, and goes on unless it throws. Such a
     * directory is tried again when its permissions change. Running out of watches always throws.
     */
    public WatchOptions onError(Consumer<? super ErrnoException> handler) {
        return new WatchOptions(prune, requireNonNull(handler));
    }
}

package dev.spelunk.libc;

import static java.util.Objects.requireNonNull;

import java.util.function.Consumer;
import java.util.function.Predicate;

/** How {@link Dir#walk} goes. Immutable: each method returns a changed copy. */
public final class WalkOptions {
    private static final WalkOptions DEFAULTS =
            new WalkOptions(Integer.MAX_VALUE, _ -> false, false, false, failure -> {
                throw failure;
            });

    final int maxDepth;
    final Predicate<? super DirEntry> prune;
    final boolean oneFileSystem;
    final boolean followLinks;
    final Consumer<? super ErrnoException> onError;

    private WalkOptions(
            int maxDepth,
            Predicate<? super DirEntry> prune,
            boolean oneFileSystem,
            boolean followLinks,
            Consumer<? super ErrnoException> onError) {
        this.maxDepth = maxDepth;
        this.prune = prune;
        this.oneFileSystem = oneFileSystem;
        this.followLinks = followLinks;
        this.onError = onError;
    }

    /** Any depth, across file systems, without following links, and an error is thrown. */
    public static WalkOptions defaults() {
        return DEFAULTS;
    }

    /** Goes no deeper than this. The root's own entries have depth 1. */
    public WalkOptions maxDepth(int depth) {
        if (depth < 0) {
            throw new IllegalArgumentException("the depth is negative: " + depth);
        }
        return new WalkOptions(depth, prune, oneFileSystem, followLinks, onError);
    }

    /** Lists a directory that passes {@code test}, but does not enter it. */
    public WalkOptions prune(Predicate<? super DirEntry> test) {
        return new WalkOptions(maxDepth, requireNonNull(test), oneFileSystem, followLinks, onError);
    }

    /** Lists a mount point, but does not enter it. */
    public WalkOptions oneFileSystem() {
        return new WalkOptions(maxDepth, prune, true, followLinks, onError);
    }

    /**
     * Treats a link as what it points to. A dangling one stays a link, and one that leads back to a directory above it
     * is left out and reported as {@code ELOOP}.
     */
    public WalkOptions followLinks() {
        return new WalkOptions(maxDepth, prune, oneFileSystem, true, onError);
    }

    /**
     * Gives {@code handler} each failure below the root, and goes on unless it throws. An entry that vanishes is not
     * a failure, and a root that cannot be opened always throws.
     */
    public WalkOptions onError(Consumer<? super ErrnoException> handler) {
        return new WalkOptions(maxDepth, prune, oneFileSystem, followLinks, requireNonNull(handler));
    }
}

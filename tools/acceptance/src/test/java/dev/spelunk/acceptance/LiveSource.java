package dev.spelunk.acceptance;

import dev.spelunk.libc.Feed;
import java.util.List;

/**
 * A live source that is open and quiet.
 *
 * @param owner closing it ends the feed
 * @param emit makes the feed give at least one value
 * @param end makes the source end by itself, with its owner open; null if it never does
 * @param others what else has to be closed afterwards
 */
record LiveSource(Feed<?> feed, AutoCloseable owner, Action emit, Action end, List<AutoCloseable> others)
        implements AutoCloseable {
    interface Action {
        void run() throws Exception;
    }

    LiveSource(Feed<?> feed, AutoCloseable owner, Action emit, AutoCloseable... others) {
        this(feed, owner, emit, null, List.of(others));
    }

    LiveSource endingBy(Action action) {
        return new LiveSource(feed, owner, emit, action, others);
    }

    @Override
    public void close() throws Exception {
        owner.close();
        for (AutoCloseable other : others) {
            other.close();
        }
    }
}

package dev.spelunk.libc;

import dev.spelunk.libc.internal.feed.Group;
import dev.spelunk.libc.internal.feed.Input;

/**
 * Feeds that come and go, read as one. Any thread may add, remove or close while one waits on {@link #feed()}. A feed
 * drops out when it ends, or when it or its owner is closed. Only feeds that have something are polled, so adding one,
 * dropping one and taking a value cost the same however many there are. Closing the group leaves the feeds open.
 *
 * @param <T> the type of the values
 */
public final class FeedGroup<T> implements AutoCloseable {
    private final Group<T> group = Group.open();

    private FeedGroup() {}

    /** An empty group. */
    public static <T> FeedGroup<T> open() {
        return new FeedGroup<>();
    }

    /** Adds a feed, which from now on only the group reads. One that has ended, or is in already, changes nothing. */
    public void add(Feed<? extends T> feed) {
        group.add(feed.stage);
    }

    /** Takes out the very feed that was added, and leaves it open. Returns false if it was not in, or has dropped out. */
    public boolean remove(Feed<? extends T> feed) {
        return group.remove(feed.stage);
    }

    /** How many feeds are in. One that ends with its owner still open is counted until a read finds that out. */
    public int size() {
        return group.size();
    }

    /**
     * The values of all the feeds as they come, taking turns. It waits while the group is empty, and ends when that is
     * closed. What a feed throws comes out here, and the group can be read on.
     */
    public Feed<T> feed() {
        Input<T> input = group.input();
        return new Feed<>(input, input.descriptor());
    }

    @Override
    public void close() {
        group.close();
    }
}

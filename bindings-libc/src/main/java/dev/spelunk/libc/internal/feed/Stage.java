package dev.spelunk.libc.internal.feed;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * One step of a feed: a source, or an operator on other stages. One thread at a time calls {@link #poll} and
 * {@link #patience}. Any thread may call the other methods, which take no lock of an owner.
 */
public abstract class Stage<T> {
    /** The patience of a stage that only a descriptor can wake. */
    public static final long FOREVER = Long.MAX_VALUE;

    /** The patience of a stage that has more to look at, and stopped only to let other feeds have their turn. */
    public static final long BUSY = -1;

    /** How many values an operator takes in one turn without giving one. */
    static final int TURN = 256;

    /** The next value, or null if there is none now. It never waits. */
    public abstract @Nullable T poll();

    /** After a poll that gave null: in how many nanoseconds to poll again, even if no descriptor is readable. */
    public abstract long patience();

    /** Whether more values may come. */
    public abstract boolean isOpen();

    /** Whether it has ended because it, or the owners of all its sources, were closed. */
    public abstract boolean isClosed();

    /** Adds the sources that it still waits on. */
    public abstract void addInputs(List<Input<?>> inputs);

    /** Ends it and all stages before it. */
    public abstract void close();

    public final List<Input<?>> inputs() {
        List<Input<?>> inputs = new ArrayList<>();
        addInputs(inputs);
        return inputs;
    }

    /** A time to wait as a patience. */
    public static long nanos(Duration time) {
        return Math.max(0, TimeUnit.NANOSECONDS.convert(time));
    }
}

package dev.spelunk.libc.internal.feed;

import org.jspecify.annotations.Nullable;

/** An operator that keeps values back. It outlives its source until it has handed them over. */
abstract class Holding<T, R> extends Operator<T, R> {
    /** Set before the source is polled, so that another thread never finds it ended with a value in hand. */
    volatile boolean holding;

    private volatile boolean ended;

    Holding(Stage<T> source) {
        super(source);
    }

    /** As {@link #poll}, while this is open. It sets {@link #holding} to false if it is left with nothing. */
    abstract @Nullable R advance();

    /** In how many nanoseconds something that it holds is due; or {@link #BUSY}, or {@link #FOREVER}. */
    abstract long due();

    @Override
    public final @Nullable R poll() {
        if (!isOpen()) {
            return null;
        }
        if (!holding) {
            holding = true;
        }
        return advance();
    }

    @Override
    public final long patience() {
        if (!isOpen()) {
            return FOREVER;
        }
        return Math.min(due(), source.isOpen() ? source.patience() : 0);
    }

    @Override
    public final boolean isOpen() {
        return !ended && (source.isOpen() || holding);
    }

    @Override
    public final void close() {
        end();
        source.close();
    }

    /** Gives no more values, whatever the source does. */
    final void end() {
        ended = true;
    }
}

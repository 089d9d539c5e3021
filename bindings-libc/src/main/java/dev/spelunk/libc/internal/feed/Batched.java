package dev.spelunk.libc.internal.feed;

import dev.spelunk.libc.internal.wait.Deadline;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Lists of values, each handed over when it is full or its first value is old enough. */
public final class Batched<T> extends Holding<T, List<T>> {
    private final int count;
    private final Duration longestWait;
    private List<T> batch = new ArrayList<>();
    private Deadline deadline = Deadline.NEVER;

    public Batched(Stage<T> source, int count, Duration longestWait) {
        super(source);
        this.count = count;
        this.longestWait = longestWait;
    }

    @Override
    @Nullable
    List<T> advance() {
        T value;
        while (batch.size() < count && (value = source.poll()) != null) {
            if (batch.isEmpty()) {
                deadline = Deadline.after(longestWait);
            }
            batch.add(value);
        }
        if (batch.isEmpty()) {
            holding = false;
            return null;
        } else if (batch.size() < count && !deadline.hasPassed() && source.isOpen()) {
            return null;
        }
        List<T> full = batch;
        batch = new ArrayList<>();
        deadline = Deadline.NEVER;
        holding = false;
        return Collections.unmodifiableList(full);
    }

    @Override
    long due() {
        return Math.max(0, deadline.nanosLeft());
    }
}

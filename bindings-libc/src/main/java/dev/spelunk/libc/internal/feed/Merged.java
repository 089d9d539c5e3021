package dev.spelunk.libc.internal.feed;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** The values of several stages, which take turns. */
public final class Merged<T> extends Stage<T> {
    private final List<Stage<? extends T>> sources;
    private int turn;

    public Merged(List<Stage<? extends T>> sources) {
        this.sources = sources;
    }

    @Override
    public @Nullable T poll() {
        for (int tried = 0; tried < sources.size(); tried++) {
            Stage<? extends T> source = sources.get(turn);
            turn = turn + 1 == sources.size() ? 0 : turn + 1;
            T value = source.poll();
            if (value != null) {
                return value;
            }
        }
        return null;
    }

    @Override
    public long patience() {
        long least = FOREVER;
        for (Stage<? extends T> source : sources) {
            least = Math.min(least, source.patience());
        }
        return least;
    }

    @Override
    public boolean isOpen() {
        for (Stage<? extends T> source : sources) {
            if (source.isOpen()) {
                return true;
            }
        }
        return false;
    }

    @Override
    public boolean isClosed() {
        for (Stage<? extends T> source : sources) {
            if (!source.isClosed()) {
                return false;
            }
        }
        return !sources.isEmpty();
    }

    @Override
    public void addInputs(List<Input<?>> inputs) {
        for (Stage<? extends T> source : sources) {
            source.addInputs(inputs);
        }
    }

    @Override
    public void close() {
        RuntimeException first = null;
        for (Stage<? extends T> source : sources) {
            try {
                source.close();
            } catch (RuntimeException failure) {
                if (first == null) {
                    first = failure;
                } else {
                    first.addSuppressed(failure);
                }
            }
        }
        if (first != null) {
            throw first;
        }
    }
}

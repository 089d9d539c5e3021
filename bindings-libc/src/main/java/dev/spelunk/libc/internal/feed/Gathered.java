package dev.spelunk.libc.internal.feed;

import static java.util.Objects.requireNonNull;

import java.util.ArrayDeque;
import java.util.Queue;
import java.util.stream.Gatherer;
import org.jspecify.annotations.Nullable;

/** Runs a JDK gatherer, with one state for the life of the feed. */
public final class Gathered<T, S extends @Nullable Object, R> extends Holding<T, R> {
    private final Gatherer<? super T, S, R> gatherer;
    private final Gatherer.Integrator<S, ? super T, R> integrator;
    private final S state;
    private final Queue<R> results = new ArrayDeque<>();
    private final Gatherer.Downstream<R> downstream =
            result -> results.add(requireNonNull(result, "a feed cannot hold the null that its gatherer gave"));
    private boolean finished;
    private boolean busy;

    public Gathered(Stage<T> source, Gatherer<? super T, S, R> gatherer) {
        super(source);
        this.gatherer = gatherer;
        this.integrator = gatherer.integrator();
        this.state = gatherer.initializer().get();
        // Only the finisher can tell what the state holds.
        holding = true;
    }

    @Override
    @Nullable
    R advance() {
        int taken = 0;
        for (; results.isEmpty() && !finished && taken < TURN; taken++) {
            T value = source.poll();
            if (value == null && source.isOpen()) {
                break;
            } else if (value == null || !integrator.integrate(state, value, downstream)) {
                finished = true;
                gatherer.finisher().accept(state, downstream);
            }
        }
        busy = taken == TURN;
        R result = results.poll();
        if (finished && results.isEmpty()) {
            end();
        }
        return result;
    }

    @Override
    long due() {
        return busy || finished ? BUSY : FOREVER;
    }
}

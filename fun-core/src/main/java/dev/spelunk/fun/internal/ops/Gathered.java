package dev.spelunk.fun.internal.ops;

import dev.spelunk.fun.Seq;
import java.util.stream.Gatherer;
import org.jspecify.annotations.Nullable;

/** Runs a JDK gatherer as a step. */
public final class Gathered {
    private Gathered() {}

    public static <T extends @Nullable Object, S extends @Nullable Object, R extends @Nullable Object> Seq<R> of(
            Seq<T> source, Gatherer<? super T, S, R> gatherer) {
        return new Stepped<T, R>(source, () -> new Step<T, R>() {
            private final S state = gatherer.initializer().get();
            private final Gatherer.Integrator<S, ? super T, R> integrator = gatherer.integrator();

            @Override
            public boolean accept(T element, Gatherer.Downstream<R> out) {
                return integrator.integrate(state, element, out);
            }

            @Override
            public void finish(Gatherer.Downstream<R> out) {
                gatherer.finisher().accept(state, out);
            }
        });
    }
}

package dev.spelunk.fun.internal.ops;

import dev.spelunk.fun.Seq;
import dev.spelunk.fun.Source;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Gatherer;
import org.jspecify.annotations.Nullable;

/** Runs a new {@link Step} for each pass. */
record Stepped<T extends @Nullable Object, R extends @Nullable Object>(Seq<T> source, Supplier<Step<T, R>> steps)
        implements Seq<R> {
    @Override
    public boolean forEachWhile(Predicate<? super R> sink) {
        Step<T, R> step = steps.get();
        var out = new Gatherer.Downstream<R>() {
            boolean wanted = true;

            @Override
            public boolean push(R result) {
                wanted = wanted && sink.test(result);
                return wanted;
            }

            @Override
            public boolean isRejecting() {
                return !wanted;
            }
        };
        source.forEachWhile(element -> step.accept(element, out) && out.wanted);
        if (out.wanted) {
            step.finish(out);
        }
        return out.wanted;
    }

    @Override
    public Source<R> open() {
        Step<T, R> step = steps.get();
        Cursor<T> upstream = new Cursor<>(source);
        Ring<R> results = new Ring<>();
        Gatherer.Downstream<R> out = results::add;
        return new Stage<R>(upstream) {
            private boolean finished;

            @Override
            public boolean tryAdvance(Consumer<? super R> action) {
                while (results.size() == 0) {
                    if (finished) {
                        return false;
                    }
                    if (!upstream.advance() || !step.accept(upstream.current(), out)) {
                        finished = true;
                        upstream.close();
                        step.finish(out);
                    }
                }
                action.accept(results.remove());
                return true;
            }
        };
    }
}

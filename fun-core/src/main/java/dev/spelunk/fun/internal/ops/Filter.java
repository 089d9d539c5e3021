package dev.spelunk.fun.internal.ops;

import static java.util.Objects.requireNonNull;

import dev.spelunk.fun.Seq;
import dev.spelunk.fun.Source;
import dev.spelunk.fun.internal.sources.PushOrPull;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The elements that pass one or two tests. It absorbs a second filter and a map that follow it, which saves a call for
 * each element that the JIT cannot inline once a program has many chains.
 */
public record Filter<T extends @Nullable Object>(
        Seq<T> source,
        Predicate<? super T> earlier,
        @Nullable Predicate<? super T> later) implements Seq<T> {
    @Override
    public Seq<T> filter(Predicate<? super T> test) {
        return later == null
                ? new Filter<T>(source, earlier, requireNonNull(test))
                : new Filter<T>(this, requireNonNull(test), null);
    }

    @Override
    public <R extends @Nullable Object> Seq<R> map(Function<? super T, ? extends R> mapper) {
        Seq<R> pull = new Mapped<T, R>(this, requireNonNull(mapper));
        Predicate<? super T> a = earlier;
        Predicate<? super T> b = later;
        if (b == null) {
            return new PushOrPull<R>(
                    sink -> source.forEachWhile(each -> !a.test(each) || sink.test(mapper.apply(each))), pull);
        }
        return new PushOrPull<R>(
                sink -> source.forEachWhile(each -> !a.test(each) || !b.test(each) || sink.test(mapper.apply(each))),
                pull);
    }

    @Override
    public boolean forEachWhile(Predicate<? super T> sink) {
        Predicate<? super T> a = earlier;
        Predicate<? super T> b = later;
        if (b == null) {
            return source.forEachWhile(each -> !a.test(each) || sink.test(each));
        }
        return source.forEachWhile(each -> !a.test(each) || !b.test(each) || sink.test(each));
    }

    @Override
    public Source<T> open() {
        Cursor<T> upstream = new Cursor<>(source);
        return new Stage<T>(upstream) {
            @Override
            public boolean tryAdvance(Consumer<? super T> action) {
                while (upstream.advance()) {
                    T element = upstream.current();
                    if (earlier.test(element) && (later == null || later.test(element))) {
                        action.accept(element);
                        return true;
                    }
                }
                return false;
            }
        };
    }
}

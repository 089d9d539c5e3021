package dev.spelunk.fun.internal.sources;

import dev.spelunk.fun.Seq;
import dev.spelunk.fun.Source;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The same elements by two routes: a loop of its own for terminal operations, and another sequence for iterators. */
public record PushOrPull<T extends @Nullable Object>(Predicate<Predicate<? super T>> push, Seq<T> pull)
        implements Seq<T> {
    @Override
    public boolean forEachWhile(Predicate<? super T> sink) {
        return push.test(sink);
    }

    @Override
    public Source<T> open() {
        return pull.open();
    }
}

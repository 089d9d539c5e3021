package dev.spelunk.fun.ops;

import dev.spelunk.fun.Seq;
import dev.spelunk.fun.Source;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The elements that pass a test. */
public record Filter<T extends @Nullable Object>(Seq<T> source, Predicate<? super T> test) implements Seq<T> {
    @Override
    public boolean forEachWhile(Predicate<? super T> sink) {
        return source.forEachWhile(element -> !test.test(element) || sink.test(element));
    }

    @Override
    public Source<T> open() {
        return new Stage<T, T>(source) {
            @Override
            public boolean tryAdvance(Consumer<? super T> action) {
                boolean[] found = {false};
                Consumer<T> step = element -> {
                    if (test.test(element)) {
                        found[0] = true;
                        action.accept(element);
                    }
                };
                while (!found[0]) {
                    if (!upstream().tryAdvance(step)) {
                        return false;
                    }
                }
                return true;
            }
        };
    }
}

package dev.spelunk.fun.internal.ops;

import dev.spelunk.fun.Seq;
import dev.spelunk.fun.Source;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The first elements, without a look at the one after. */
public record Take<T extends @Nullable Object>(Seq<T> source, long limit) implements Seq<T> {
    public Take {
        Counts.require(limit, 0, "count");
    }

    @Override
    public boolean forEachWhile(Predicate<? super T> sink) {
        Quota quota = new Quota(limit);
        return limit == 0 || source.forEachWhile(element -> quota.spend(sink.test(element))) || quota.wanted();
    }

    @Override
    public Source<T> open() {
        Cursor<T> upstream = new Cursor<>(source);
        return new Stage<T>(upstream) {
            private long left = limit;

            @Override
            public boolean tryAdvance(Consumer<? super T> action) {
                return left-- > 0 && upstream.tryAdvance(action);
            }
        };
    }
}

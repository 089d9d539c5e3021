package dev.spelunk.fun;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/** Makes sources that count how they are opened, read and closed. */
final class Tracked {
    final List<AtomicInteger> closes = new CopyOnWriteArrayList<>();
    final AtomicInteger reads = new AtomicInteger();

    <T> Seq<T> of(List<T> values) {
        return () -> {
            AtomicInteger closed = new AtomicInteger();
            closes.add(closed);
            Iterator<T> rest = values.iterator();
            return new Source<T>() {
                private boolean ended;

                @Override
                public boolean tryAdvance(Consumer<? super T> action) {
                    assertThat(ended || closed.get() > 0)
                            .as("read after the end or after close")
                            .isFalse();
                    ended = !rest.hasNext();
                    if (!ended) {
                        reads.incrementAndGet();
                        action.accept(rest.next());
                    }
                    return !ended;
                }

                @Override
                public void close() {
                    closed.incrementAndGet();
                }
            };
        };
    }

    Seq<Integer> upTo(int count) {
        return of(IntStream.range(0, count).boxed().toList());
    }

    boolean allClosedOnce() {
        return closes.stream().allMatch(count -> count.get() == 1);
    }

    /** The elements as the iterator gives them. */
    static <T> List<T> pulled(Seq<T> seq) {
        List<T> all = new ArrayList<>();
        seq.iterator().forEachRemaining(all::add);
        return all;
    }

    /** Both pushing and pulling must give elements that print like this. */
    static void gives(Seq<?> seq, String expected) {
        assertThat(seq.toList()).as("pushed").hasToString(expected);
        assertThat(pulled(seq)).as("pulled").hasToString(expected);
    }
}

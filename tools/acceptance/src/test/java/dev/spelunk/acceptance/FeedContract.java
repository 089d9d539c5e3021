package dev.spelunk.acceptance;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.Feed;
import dev.spelunk.libc.FeedGroup;
import dev.spelunk.libc.Inbox;
import dev.spelunk.libc.net.UnixSocket;
import dev.spelunk.rigs.Blocked;
import dev.spelunk.rigs.Rig;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.function.BooleanSupplier;
import java.util.stream.Gatherer;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;

/** What every live source promises: alone, merged with another, and in a group. */
abstract class FeedContract {
    private static final Duration LONG = Duration.ofMinutes(1);
    private static final Duration SHORT = Duration.ofMillis(5);
    private static final Object END = "the end";

    private enum Setting {
        ALONE,
        MERGED,
        IN_A_GROUP
    }

    /** Each under the method that gives its feed, and perhaps a remark. */
    abstract Map<String, Callable<LiveSource>> sources();

    @TestFactory
    List<DynamicTest> everySourceKeepsTheContract() {
        List<DynamicTest> tests = new ArrayList<>();
        sources().forEach((name, open) -> {
            for (Setting setting : Setting.values()) {
                tests.add(DynamicTest.dynamicTest(name + " " + setting, () -> check(open, setting)));
            }
        });
        return tests;
    }

    private static void check(Callable<LiveSource> open, Setting setting) throws Exception {
        try (Placed placed = new Placed(open.call(), setting)) {
            timesOutIsInterruptedAndWakes(placed);
            if (placed.source.end() != null) {
                placed.source.end().run();
                placed.assertEnds(placed::readToTheEnd);
            }
        }
        Set<String> before = Rig.descriptors();
        try (Placed placed = new Placed(open.call(), setting)) {
            Blocked<Boolean> reader = Blocked.on(placed::readToTheEnd);
            placed.source.owner().close();
            placed.assertEnds(reader::result);
        }
        try (Placed placed = new Placed(open.call(), setting)) {
            Blocked<Boolean> reader = Blocked.on(placed::readToTheEnd);
            placed.source.feed().close();
            placed.assertEnds(reader::result);
            assertThatThrownBy(() -> placed.source.feed().next(SHORT)).hasMessageContaining("closed");
        }
        Rig.eventually("its descriptors are closed", () -> before.containsAll(Rig.descriptors()));
    }

    private static void timesOutIsInterruptedAndWakes(Placed placed) throws Exception {
        assertThat(placed.feed.next(SHORT)).isEmpty();
        Blocked<Optional<Object>> interrupted = Blocked.on(() -> placed.feed.next(LONG));
        interrupted.thread().interrupt();
        assertThatThrownBy(interrupted::result).hasMessageContaining("EINTR");
        // A second value shows that the source is still heard after whatever the first did to its descriptor.
        for (int round = 0; round < 2 && placed.source.feed().isOpen(); round++) {
            Blocked<Optional<Object>> reader = Blocked.on(() -> placed.feed.next(LONG));
            placed.source.emit().run();
            assertThat(reader.result()).isPresent().isNotEqualTo(Optional.of(END));
            placed.ended |= placed.feed.seq(SHORT).toList().contains(END);
        }
    }

    /** A source in its setting. A gatherer adds {@link #END}, since a merged feed or a group outlives the source. */
    private static final class Placed implements AutoCloseable {
        final LiveSource source;
        final Feed<Object> feed;
        final Inbox<Object> other = Inbox.open();
        final FeedGroup<Object> group = FeedGroup.open();
        boolean ended;

        Placed(LiveSource source, Setting setting) {
            this.source = source;
            Feed<Object> marked = source.feed()
                    .gather(Gatherer.<Object, Object>ofSequential(
                            (_, value, out) -> {
                                closeIfOwned(value);
                                return out.push(value);
                            },
                            (_, out) -> out.push(END)));
            feed = switch (setting) {
                case ALONE -> marked;
                case MERGED -> Feed.merge(List.of(other.feed(), marked));
                case IN_A_GROUP -> {
                    group.add(marked);
                    yield group.feed();
                }
            };
        }

        private static void closeIfOwned(Object value) {
            if (value instanceof UnixSocket connection) {
                connection.close();
            }
        }

        boolean readToTheEnd() {
            try {
                return ended || feed.seq(LONG).filter(END::equals).first().isPresent();
            } catch (ErrnoException unplugged) {
                assertThat(unplugged.errnoName()).isEqualTo("ENODEV");
                return readToTheEnd();
            }
        }

        void assertEnds(BooleanSupplier sawTheEnd) {
            assertThat(sawTheEnd.getAsBoolean()).as("the reader saw the end").isTrue();
            assertThat(source.feed().isOpen()).isFalse();
            assertThat(group.feed().next(Duration.ZERO)).isEmpty();
            assertThat(group.size()).isZero();
        }

        @Override
        public void close() throws Exception {
            group.close();
            other.close();
            source.close();
        }
    }
}

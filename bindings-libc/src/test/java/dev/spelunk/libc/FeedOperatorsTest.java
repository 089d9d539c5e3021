package dev.spelunk.libc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.spelunk.fun.Criterion;
import dev.spelunk.fun.Query;
import dev.spelunk.fun.Row;
import dev.spelunk.fun.RowField;
import dev.spelunk.fun.Seq;
import dev.spelunk.libc.event.EventFd;
import dev.spelunk.rigs.Blocked;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Gatherer;
import java.util.stream.Gatherers;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.ValueSource;

/** Each operator alone, merged with a quiet feed, and in a group. */
@ParameterizedClass
@ValueSource(strings = {"alone", "merged", "in a group"})
class FeedOperatorsTest {
    private static final Duration LONG = Duration.ofMinutes(1);
    private static final Duration SHORT = Duration.ofMillis(20);

    private final Inbox<Integer> inbox = Inbox.open();
    private final EventFd quiet = EventFd.open();
    private final Deque<AutoCloseable> opened = new ArrayDeque<>(List.of(inbox, quiet));

    @Parameter
    String setting;

    private <T> Feed<T> placed(Feed<T> feed) {
        Feed<T> other = Feed.<T>of(quiet.fd(), () -> null);
        if (!setting.equals("in a group")) {
            return setting.equals("alone") ? feed : Feed.merge(List.of(other, feed));
        }
        FeedGroup<T> group = FeedGroup.open();
        opened.add(group);
        group.add(other);
        group.add(feed);
        return group.feed();
    }

    private void post(int... values) {
        IntStream.of(values).forEach(inbox::post);
    }

    @AfterEach
    void closeAll() throws Exception {
        for (AutoCloseable owner : opened) {
            owner.close();
        }
    }

    @Test
    void aFilterFindsAValueBehindABacklog() {
        Feed<Integer> feed = placed(inbox.feed().filter(n -> n > 0));
        post(new int[1000]);
        post(7);
        assertThat(feed.next(Duration.ZERO)).contains(7);
        assertThat(feed.next(SHORT)).isEmpty();
    }

    @Test
    void aFloodOfRejectedValuesKeepsNeitherTheTimeoutNorAnotherFeedWaiting() {
        Feed<Integer> flood = Feed.of(quiet.fd(), () -> 0);
        Feed<Integer> feed = placed(Feed.merge(List.of(
                flood.filter(_ -> false),
                flood.debounce(LONG),
                flood.gather(Gatherer.<Integer, Integer>of((_, _, _) -> true)),
                inbox.feed())));
        assertThat(feed.next(SHORT)).isEmpty();
        post(1);
        assertThat(feed.next(LONG)).contains(1);
    }

    @Test
    void whereTestsRowsAndNamesWhatIsNoRow() {
        Feed<Row> rows = inbox.feed().map(n -> Row.of(Map.of("n", n)));
        Feed<Row> feed =
                placed(rows.where("n > ?", 1).where(Criterion.field("n").lessThan(3)));
        post(1, 2, 3);
        assertThat(feed.seq(SHORT).map(row -> row.field("n")).toList()).containsExactly(2);
        Feed<Row> typed = rows.withFieldsOf(Query.of(Seq.of(), RowField.number("n")));
        assertThatThrownBy(() -> typed.filter(_ -> true).where("m > 1")).hasMessageContaining("unknown field 'm'");
        post(4);
        assertThatThrownBy(() -> placed(inbox.feed().where("n > 1")).next(LONG)).hasMessageContaining("is not a Row");
    }

    @Test
    void aGathererKeepsItsStateOverTimeoutsAndFinishesAtTheEnd() {
        Feed<List<Integer>> feed = placed(inbox.feed().gather(Gatherers.windowFixed(2)));
        post(1);
        assertThat(feed.next(SHORT)).isEmpty();
        post(2, 3);
        assertThat(feed.next(LONG)).contains(List.of(1, 2));
        Blocked<Optional<List<Integer>>> reader = Blocked.on(() -> feed.next(LONG));
        inbox.close();
        assertThat(reader.result()).contains(List.of(3));
    }

    @Test
    void aGathererThatStopsEndsItsFeedAndLeavesTheRest() {
        Feed<Integer> twice =
                inbox.feed().gather(Gatherer.<Integer, Integer>of((_, n, out) -> out.push(n) && out.push(-n) && n < 2));
        post(1, 2, 3);
        assertThat(placed(twice).seq(SHORT).toList()).containsExactly(1, -1, 2, -2);
        assertThat(twice.isOpen()).isFalse();
        assertThat(inbox.feed().next(LONG)).contains(3);
    }

    @Test
    void aBatchComesWhenItIsFullOrOldOrTheSourceEnds() {
        Feed<Integer> source = inbox.feed();
        Feed<List<Integer>> byCount = placed(source.batch(2, LONG));
        post(1, 2, 3);
        assertThat(byCount.seq(SHORT).toList()).containsExactly(List.of(1, 2));
        source.close();
        assertThat(byCount.next(LONG)).contains(List.of(3));
        post(4, 5);
        assertThat(placed(inbox.feed().batch(9, SHORT)).next(LONG)).contains(List.of(4, 5));
    }

    @Test
    void debounceGivesTheLastOfABurstOnceItIsQuietOrTheSourceEnds() {
        post(1, 2, 3);
        Feed<Integer> quick = inbox.feed().debounce(SHORT);
        assertThat(placed(quick).next(LONG)).contains(3);
        quick.close();
        Feed<Integer> slow = placed(inbox.feed().debounce(LONG));
        post(4, 5);
        assertThat(slow.next(SHORT)).isEmpty();
        inbox.close();
        assertThat(slow.next(LONG)).contains(5);
    }

    @Test
    void aChainHandsOverAllThatItHoldsAndUsesNoCpuMeanwhile() {
        AtomicInteger polls = new AtomicInteger();
        Feed<Integer> counted = Feed.merge(List.of(
                inbox.feed(), Feed.<Integer>of(quiet.fd(), () -> polls.incrementAndGet() < 0 ? 0 : null)));
        Feed<List<Integer>> feed = placed(counted.filter(n -> n > 0)
                .gather(Gatherers.scan(() -> 0, Integer::sum))
                .debounce(LONG)
                .batch(500, LONG));
        post(1, -5, 2);
        assertThat(feed.next(Duration.ofMillis(200))).isEmpty();
        assertThat(polls.get()).isLessThan(12);
        inbox.close();
        quiet.close();
        assertThat(feed.next(LONG)).contains(List.of(3));
    }

    @Test
    void whatASourceThrowsLosesNoHeldValue() {
        Feed<List<Integer>> feed = placed(inbox.feed().map(n -> 6 / n).batch(2, LONG));
        post(1, 0, 2);
        assertThatThrownBy(() -> feed.next(LONG)).isInstanceOf(ArithmeticException.class);
        assertThat(feed.next(LONG)).contains(List.of(6, 3));
    }

    @Test
    void aFullInboxMakesPostersWaitAndKeepsTheirOrder() {
        try (Inbox<Integer> small = Inbox.open(2)) {
            Feed<Integer> feed = placed(small.feed());
            small.post(0);
            small.post(1);
            assertThat(small.offer(9, SHORT)).isFalse();
            Blocked<Boolean> interrupted = Blocked.on(() -> small.offer(9, LONG));
            interrupted.thread().interrupt();
            assertThatThrownBy(interrupted::result).hasMessageContaining("EINTR");
            Thread.ofVirtual().start(() -> Seq.range(2, 2000).forEach(small::post));
            assertThat(feed.seq().take(2000).toList())
                    .isEqualTo(Seq.range(0, 2000).toList());
            small.post(1);
            small.post(2);
            assertThatThrownBy(() -> small.post(3)).hasMessageContaining("EDEADLK");
            Blocked<Boolean> refused = Blocked.on(() -> small.offer(9, LONG));
            small.close();
            assertThatThrownBy(refused::result).hasMessage("the inbox is closed");
            assertThat(feed.seq(SHORT).toList()).containsExactly(1, 2);
        }
    }
}

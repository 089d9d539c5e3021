package dev.spelunk.libc;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.spelunk.rigs.Blocked;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class FeedTest {
    private final List<Fd> writers = new ArrayList<>();
    private final List<Fd> readers = new ArrayList<>();

    /** The characters written to a new pipe. */
    private Feed<Character> feed() {
        OsPipe pipe = OsPipe.open();
        writers.add(pipe.writer());
        readers.add(pipe.reader());
        byte[] one = new byte[1];
        return Feed.of(
                pipe.reader(),
                () -> pipe.reader().awaitReadable(Duration.ZERO)
                                && pipe.reader().read(one) == 1
                        ? (char) one[0]
                        : null);
    }

    private void send(int pipe, String text) {
        writers.get(pipe).write(text.getBytes(UTF_8));
    }

    @AfterEach
    void closePipes() {
        readers.forEach(Fd::close);
        writers.forEach(Fd::close);
    }

    @Test
    void takeDoesNotWaitForOneMore() {
        Feed<Character> feed = feed();
        Blocked<List<Character>> reader = Blocked.on(() -> feed.seq().take(2).toList());
        send(0, "ab");
        assertThat(reader.result()).containsExactly('a', 'b');
    }

    @Test
    void endsWhenIdle() {
        Feed<Character> feed = feed();
        send(0, "a");
        assertThat(feed.seq(Duration.ofMillis(20)).toList()).containsExactly('a');
        assertThat(feed.next(Duration.ZERO)).isEmpty();
    }

    @Test
    void aCloseEndsTheWaitAndRefusesTheNextRun() {
        Feed<Character> feed = feed();
        Blocked<Long> reader = Blocked.on(() -> feed.seq().count());
        readers.getFirst().close();
        assertThat(reader.result()).isZero();
        assertThatThrownBy(() -> feed.seq().count()).isInstanceOf(IllegalStateException.class);
    }

    @Test
    void anInterruptEndsTheWaitAndLosesNothing() {
        Feed<Character> feed = feed();
        Blocked<Long> reader = Blocked.on(() -> feed.seq().count());
        reader.thread().interrupt();
        assertThatThrownBy(reader::result).isInstanceOf(ErrnoException.class).hasMessageContaining("EINTR");
        send(0, "a");
        assertThat(feed.next(Duration.ofMinutes(1))).contains('a');
    }

    @Test
    void mergedFeedsTakeTurnsAndOutliveOneAnother() {
        Feed<String> merged = Feed.merge(List.of(feed().map(c -> "first " + c), feed().map(c -> "second " + c)));
        send(0, "ab");
        send(1, "c");
        assertThat(merged.seq().take(3).toList()).containsExactly("first a", "second c", "first b");
        Blocked<List<String>> reader = Blocked.on(() -> merged.seq().take(1).toList());
        readers.getFirst().close();
        send(1, "d");
        assertThat(reader.result()).containsExactly("second d");
    }

    @Test
    void farMoreVirtualThreadsThanCarriersWaitAtOnce() {
        List<Blocked<List<Character>>> waiting = new ArrayList<>();
        for (int i = 0; i < 20 + 2 * Runtime.getRuntime().availableProcessors(); i++) {
            Feed<Character> feed = feed();
            waiting.add(Blocked.on(() -> feed.seq().take(1).toList()));
        }
        for (int i = 0; i < waiting.size(); i++) {
            send(i, "x");
            assertThat(waiting.get(i).result()).containsExactly('x');
        }
    }

    @Test
    void aQuietWaitDoesNotPoll() {
        AtomicInteger polls = new AtomicInteger();
        try (OsPipe pipe = OsPipe.open()) {
            Feed<String> feed = Feed.of(pipe.reader(), () -> polls.incrementAndGet() < 0 ? "" : null);
            assertThat(feed.next(Duration.ofMillis(100))).isEmpty();
        }
        assertThat(polls).hasValue(2);
    }
}

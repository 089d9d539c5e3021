package dev.spelunk.libc.event;

import static java.util.Objects.requireNonNull;

import dev.spelunk.fun.Seq;
import dev.spelunk.libc.Fd;
import dev.spelunk.libc.Feed;
import dev.spelunk.libc.internal.call.Flags;
import dev.spelunk.libc.internal.wait.Deadline;
import dev.spelunk.libc.internal.wait.Waiting;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * Waits on a few descriptors, as {@code poll} does, and as politely as a {@link Feed}. For many, see {@link Epoll}. The
 * descriptors stay the caller's, and any thread may call.
 */
public final class Poll {
    private Poll() {}

    /**
     * Waits until some of the descriptors are ready for what is asked of them, and returns those. Empty after the
     * timeout, or if one is closed meanwhile.
     */
    public static List<Ready> await(Map<Fd, Set<Readiness>> interests, Duration timeout) {
        interests.keySet().forEach(Fd::number);
        return await(interests, Deadline.after(timeout));
    }

    /** Round after round of {@link #await}, until one is empty. A descriptor comes again for as long as it is ready. */
    public static Seq<Ready> events(Map<Fd, Set<Readiness>> interests, Duration idleTimeout) {
        Map<Fd, Set<Readiness>> copy = new LinkedHashMap<>(interests);
        requireNonNull(idleTimeout);
        return Seq.<Queue<Ready>, Ready>using(
                () -> {
                    copy.keySet().forEach(Fd::number);
                    return new ArrayDeque<>();
                },
                round -> {
                    if (round.isEmpty()) {
                        round.addAll(await(copy, Deadline.after(idleTimeout)));
                    }
                    return round.poll();
                },
                _ -> {});
    }

    private static List<Ready> await(Map<Fd, Set<Readiness>> interests, Deadline deadline) {
        List<Fd> fds = List.copyOf(interests.keySet());
        int[] wanted = interests.values().stream()
                .mapToInt(events -> Flags.mask(events, event -> event.poll))
                .toArray();
        int[] happened = Waiting.awaitAny(fds, wanted, deadline);
        return IntStream.range(0, happened.length)
                .filter(i -> happened[i] != 0)
                .mapToObj(i -> new Ready(fds.get(i), Flags.set(happened[i], Readiness.class, event -> event.poll)))
                .toList();
    }
}

package dev.spelunk.libc;

import static dev.spelunk.libc.raw.LibC.*;
import static java.util.Objects.requireNonNull;

import dev.spelunk.libc.event.EventFd;
import dev.spelunk.libc.internal.call.CFunction;
import dev.spelunk.libc.internal.io.Descriptor;
import dev.spelunk.libc.internal.io.Transfer;
import dev.spelunk.libc.internal.own.Opening;
import dev.spelunk.libc.internal.wait.Epolls;
import dev.spelunk.libc.raw.epoll_event;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.time.Duration;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Feeds that come and go, read as one. Any thread may add, remove or close while one waits on {@link #feed()}. A feed
 * drops out when it ends or its owner is closed. Only feeds that have something are polled, so adding one, dropping one
 * and taking a value cost the same however many there are. Closing the group leaves the feeds' owners open.
 *
 * @param <T> the type of the values
 */
public final class FeedGroup<T> implements AutoCloseable {
    private static final CFunction CREATE = CFunction.libc("epoll_create1");
    private static final CFunction CONTROL = CFunction.libc("epoll_ctl");
    private static final CFunction WAIT = CFunction.libc("epoll_wait");
    private static final int BATCH = 64;
    private static final long BELL = -1;
    private static final long LONGEST_PATIENCE = TimeUnit.DAYS.toNanos(1);

    private final class Member {
        final Feed<? extends T> feed;
        final long serial = added++;
        final Set<Source> sources = new HashSet<>();
        long alarm;

        Member(Feed<? extends T> feed) {
            this.feed = feed;
        }
    }

    /** A descriptor in the epoll set, which several members may share. It is run when that is closed. */
    private final class Source implements Runnable {
        final Descriptor fd;
        final Set<Member> readers = new HashSet<>();

        Source(Descriptor fd) {
            this.fd = fd;
        }

        @Override
        public void run() {
            synchronized (lock) {
                List.copyOf(readers).forEach(FeedGroup.this::trim);
            }
        }
    }

    private final Fd epoll = CREATE.open("the feed group", EPOLL_CLOEXEC());
    private final EventFd bell;
    private final long start = System.nanoTime();

    /** Never held while a feed is polled, since owners close their descriptors under locks of their own. */
    private final Object lock = new Object();

    private final Map<Feed<? extends T>, Member> members = new HashMap<>();
    private final Map<Integer, Source> sources = new HashMap<>();

    /** Those that may have a value. One stays here until it has none, since it may have read ahead. */
    private final LinkedHashSet<Member> due = new LinkedHashSet<>();

    private final TreeSet<Member> alarms = new TreeSet<>(
            Comparator.<Member>comparingLong(member -> member.alarm).thenComparingLong(member -> member.serial));
    private long added;
    private int leftInRound;

    private FeedGroup() {
        bell = Opening.wrap(epoll, _ -> Opening.setUp(EventFd.open(), opened -> register(opened.fd(), BELL)));
    }

    /** An empty group. */
    public static <T> FeedGroup<T> open() {
        return new FeedGroup<>();
    }

    /** Adds a feed, which from now on only the group reads. One that has ended, or is in already, changes nothing. */
    public void add(Feed<? extends T> feed) {
        requireNonNull(feed);
        synchronized (lock) {
            Descriptor.of(epoll).requireOpen();
            if (members.containsKey(feed)) {
                return;
            }
            Member member = new Member(feed);
            members.put(feed, member);
            due.add(member);
            try {
                feed.parts.forEach(part -> attach(member, Descriptor.of(part.ready())));
            } catch (RuntimeException failure) {
                drop(member);
                throw failure;
            }
            trim(member);
            bell.add(1);
        }
    }

    /** Takes out the very feed that was added. Returns false if it was not in, or has dropped out. */
    public boolean remove(Feed<? extends T> feed) {
        requireNonNull(feed);
        synchronized (lock) {
            Descriptor.of(epoll).requireOpen();
            Member member = members.get(feed);
            if (member != null) {
                drop(member);
            }
            return member != null;
        }
    }

    /** How many feeds are in. One that ends with its owner still open is counted until a read finds that out. */
    public int size() {
        synchronized (lock) {
            Descriptor.of(epoll).requireOpen();
            return members.size();
        }
    }

    /**
     * The values of all the feeds as they come, taking turns. It waits while the group is empty, and ends when that is
     * closed. What a feed throws comes out here, and the group can be read on.
     */
    public Feed<T> feed() {
        return Feed.<T>of(epoll, this::poll, this::patience);
    }

    @Override
    public void close() {
        epoll.close();
        synchronized (lock) {
            List.copyOf(members.values()).forEach(this::drop);
            bell.close();
        }
    }

    private void register(Fd fd, long key) {
        try (Arena arena = Arena.ofConfined()) {
            CONTROL.call(epoll, EPOLL_CTL_ADD(), fd, Epolls.event(arena, EPOLLIN(), key));
        }
    }

    private void attach(Member member, Descriptor fd) {
        if (!fd.tryAcquire()) {
            return;
        }
        try {
            Source source = sources.get(fd.acquiredNumber());
            if (source == null) {
                source = new Source(fd);
                // The listener comes first: a close that it misses then shows in the registration.
                fd.addCloseListener(source);
                register(fd, fd.acquiredNumber());
                sources.put(fd.acquiredNumber(), source);
            }
            source.readers.add(member);
            member.sources.add(source);
        } catch (IllegalStateException closedMeanwhile) {
            Descriptor.of(epoll).requireOpen();
        } finally {
            fd.release();
        }
    }

    private void detach(Member member, Source source) {
        member.sources.remove(source);
        source.readers.remove(member);
        if (source.readers.isEmpty()) {
            int number = source.fd.acquiredNumber();
            sources.remove(number);
            Descriptor set = Descriptor.of(epoll);
            if (set.tryAcquire()) {
                try {
                    CONTROL.attempt(set.acquiredNumber(), EPOLL_CTL_DEL(), number, MemorySegment.NULL);
                } finally {
                    set.release();
                }
            }
            // Until here, a close of the descriptor waits for the lock, and so the number is still its own.
            source.fd.removeCloseListener(source);
        }
    }

    /** Lets go of the descriptors of a member's ended parts, which could stay readable for ever. */
    private void trim(Member member) {
        Set<Fd> live = new HashSet<>();
        member.feed.parts.stream().filter(Feed.Part::isOpen).forEach(part -> live.add(part.ready()));
        if (live.isEmpty()) {
            drop(member);
        } else {
            List.copyOf(member.sources).stream()
                    .filter(source -> !live.contains(source.fd))
                    .forEach(source -> detach(member, source));
        }
    }

    private void drop(Member member) {
        members.remove(member.feed, member);
        due.remove(member);
        alarms.remove(member);
        List.copyOf(member.sources).forEach(source -> detach(member, source));
    }

    private @Nullable T poll() {
        boolean gathered = false;
        while (true) {
            Member member;
            synchronized (lock) {
                if (leftInRound == 0 || due.isEmpty()) {
                    if (gathered) {
                        return null;
                    }
                    gather();
                    gathered = true;
                    continue;
                }
                leftInRound--;
                member = due.removeFirst();
                due.addLast(member);
            }
            T value = member.feed.poll();
            if (value != null) {
                return value;
            }
            rest(member, member.feed.patience());
        }
    }

    /** Starts a round, in which each member that may have a value gets one turn. */
    private void gather() {
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment events = epoll_event.allocateArray(BATCH, arena);
            long count = WAIT.call(epoll, events, BATCH, 0);
            for (int i = 0; i < count; i++) {
                long key = Epolls.key(events, i);
                Source source = sources.get((int) key);
                if (key == BELL) {
                    Transfer.readNow(bell.fd(), arena.allocate(C_LONG));
                } else if (source != null) {
                    due.addAll(source.readers);
                }
            }
        }
        while (!alarms.isEmpty() && alarms.first().alarm <= now()) {
            due.add(alarms.removeFirst());
        }
        leftInRound = due.size();
    }

    private void rest(Member member, Optional<Duration> patience) {
        synchronized (lock) {
            if (due.remove(member)) {
                alarms.remove(member);
                if (patience.isPresent()) {
                    member.alarm =
                            now() + Math.clamp(TimeUnit.NANOSECONDS.convert(patience.get()), 0, LONGEST_PATIENCE);
                    alarms.add(member);
                }
                trim(member);
            }
        }
    }

    private Optional<Duration> patience() {
        synchronized (lock) {
            return alarms.isEmpty() ? Optional.empty() : Optional.of(Duration.ofNanos(alarms.first().alarm - now()));
        }
    }

    private long now() {
        return System.nanoTime() - start;
    }
}

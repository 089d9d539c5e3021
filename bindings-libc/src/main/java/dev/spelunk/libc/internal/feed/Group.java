package dev.spelunk.libc.internal.feed;

import dev.spelunk.libc.internal.call.Descriptor;
import dev.spelunk.libc.internal.own.Opening;
import dev.spelunk.libc.internal.wait.Bell;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Stages that come and go, of which only those are polled that may have a value. */
public final class Group<T> implements AutoCloseable {
    private static final long LONGEST_PATIENCE = TimeUnit.DAYS.toNanos(1);

    private final class Member {
        final Stage<? extends T> stage;
        final long serial = added++;
        final Set<Watched> watched = new HashSet<>();
        long alarm;

        /** One of its inputs has ended since its last poll began, so what that found may be out of date. */
        boolean changed;

        Member(Stage<? extends T> stage) {
            this.stage = stage;
        }
    }

    /** A descriptor in the epoll set, which several members may share. It is run when that, or a feed on it, is closed. */
    private final class Watched implements Runnable {
        final Descriptor fd;
        final Set<Member> readers = new HashSet<>();

        Watched(Descriptor fd) {
            this.fd = fd;
        }

        @Override
        public void run() {
            synchronized (lock) {
                List.copyOf(readers).forEach(Group.this::recheck);
            }
        }
    }

    private final ReadySet set = new ReadySet();
    private final Bell bell = Opening.wrap(set, _ -> new Bell("the feed group"));
    private final long start = System.nanoTime();

    /** Never held while a stage is polled, since owners close their descriptors under locks of their own. */
    private final Object lock = new Object();

    private final Map<Stage<? extends T>, Member> members = new HashMap<>();
    private final Map<Integer, Watched> watched = new HashMap<>();

    /** Those that may have a value. One stays here until it has none, since it may have read ahead. */
    private final LinkedHashSet<Member> due = new LinkedHashSet<>();

    private final TreeSet<Member> alarms = new TreeSet<>(
            Comparator.<Member>comparingLong(member -> member.alarm).thenComparingLong(member -> member.serial));
    private long added;
    private int leftInRound;

    private Group() {}

    public static <T> Group<T> open() {
        return Opening.setUp(
                new Group<>(), group -> group.set.arm(group.bell.fd().number()));
    }

    public void add(Stage<? extends T> stage) {
        synchronized (lock) {
            set.epoll.requireOpen();
            if (members.containsKey(stage)) {
                return;
            }
            Member member = new Member(stage);
            members.put(stage, member);
            try {
                stage.inputs().forEach(input -> attach(member, input.descriptor()));
            } catch (RuntimeException | Error failure) {
                drop(member);
                throw failure;
            }
            recheck(member);
        }
    }

    public boolean remove(Stage<? extends T> stage) {
        synchronized (lock) {
            set.epoll.requireOpen();
            Member member = members.get(stage);
            if (member != null) {
                drop(member);
            }
            return member != null;
        }
    }

    public int size() {
        synchronized (lock) {
            set.epoll.requireOpen();
            return members.size();
        }
    }

    /** A new reader of the members' values. */
    public Input<T> input() {
        return new Input<T>(set.epoll, this::poll, this::patience);
    }

    @Override
    public void close() {
        set.close();
        synchronized (lock) {
            List.copyOf(members.values()).forEach(this::drop);
            bell.close();
        }
    }

    private void attach(Member member, Descriptor fd) {
        if (!fd.tryAcquire()) {
            return;
        }
        try {
            Watched each = watched.computeIfAbsent(fd.acquiredNumber(), _ -> new Watched(fd));
            fd.addCloseListener(each);
            each.readers.add(member);
            member.watched.add(each);
            set.arm(fd.acquiredNumber());
        } finally {
            // A close that came before the listener was added is found here, while the number is still its own.
            if (!fd.isOpen()) {
                detachEnded(member);
            }
            fd.release();
        }
    }

    private void detach(Member member, Watched each) {
        member.watched.remove(each);
        each.readers.remove(member);
        if (each.readers.isEmpty()) {
            watched.remove(each.fd.acquiredNumber());
            set.remove(each.fd.acquiredNumber());
            // Until here, a close of the descriptor waits for the lock, and so the number is still its own.
            each.fd.removeCloseListener(each);
        }
    }

    /** Lets go of the descriptors of a member's ended inputs, which could stay readable for ever. */
    private void detachEnded(Member member) {
        Set<Descriptor> live = new HashSet<>();
        member.stage.inputs().forEach(input -> live.add(input.descriptor()));
        for (Watched each : List.copyOf(member.watched)) {
            if (!live.contains(each.fd)) {
                detach(member, each);
            }
        }
    }

    /** Drops a member that has ended. Any other gets a turn, since it may have values to hand over. */
    private void recheck(Member member) {
        if (!member.stage.isOpen()) {
            drop(member);
            return;
        }
        detachEnded(member);
        member.changed = true;
        due.add(member);
        bell.ring();
    }

    private void drop(Member member) {
        members.remove(member.stage, member);
        due.remove(member);
        alarms.remove(member);
        List.copyOf(member.watched).forEach(each -> detach(member, each));
    }

    private @Nullable T poll() {
        boolean roundStarted = false;
        while (true) {
            Member member;
            synchronized (lock) {
                if (leftInRound == 0 || due.isEmpty()) {
                    if (roundStarted) {
                        return null;
                    }
                    startRound();
                    roundStarted = true;
                    continue;
                }
                leftInRound--;
                member = due.removeFirst();
                due.addLast(member);
                member.changed = false;
            }
            T value = member.stage.poll();
            if (value != null) {
                return value;
            }
            rest(member, member.stage.patience());
        }
    }

    /** In a round, each member that may have a value gets one turn. */
    private void startRound() {
        set.takeReady(number -> {
            Watched each = watched.get(number);
            if (each != null) {
                due.addAll(each.readers);
            } else if (number == bell.fd().acquiredNumber()) {
                bell.hush();
                set.arm(number);
            }
        });
        while (!alarms.isEmpty() && alarms.first().alarm <= now()) {
            due.add(alarms.removeFirst());
        }
        leftInRound = due.size();
    }

    /** Leaves a member alone until one of its descriptors is readable, or its patience is up. */
    private void rest(Member member, long patience) {
        synchronized (lock) {
            if (!member.stage.isOpen()) {
                drop(member);
            } else if (patience != Stage.BUSY && !member.changed && due.contains(member)) {
                detachEnded(member);
                long nanos = patience;
                for (Watched each : member.watched) {
                    nanos = set.arm(each.fd.acquiredNumber()) ? nanos : Math.min(nanos, Input.UNWATCHED_PATIENCE);
                }
                alarms.remove(member);
                if (nanos != Stage.FOREVER) {
                    member.alarm = now() + Math.min(nanos, LONGEST_PATIENCE);
                    alarms.add(member);
                }
                due.remove(member);
            }
        }
    }

    private long patience() {
        synchronized (lock) {
            if (!due.isEmpty()) {
                return Stage.BUSY;
            }
            return alarms.isEmpty() ? Stage.FOREVER : Math.max(0, alarms.first().alarm - now());
        }
    }

    private long now() {
        return System.nanoTime() - start;
    }
}

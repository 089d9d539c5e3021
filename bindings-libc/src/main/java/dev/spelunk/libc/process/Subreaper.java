package dev.spelunk.libc.process;

import static dev.spelunk.libc.raw.LibC.*;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.Fd;
import dev.spelunk.libc.Feed;
import dev.spelunk.libc.internal.threads.Reclaim;
import java.lang.ref.Cleaner;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Adopts the orphans among this process's descendants, and reaps each as it ends, whether or not {@link #exits()} is
 * read. It never takes the status of a {@link Child} or of a {@link Process}. It serves a container's first process too.
 * There is one at a time, and any thread may close it; adopted orphans that end after that stay zombies.
 */
public final class Subreaper implements AutoCloseable {
    private static final int UNREAD_EXITS = 10_000;
    private static final AtomicBoolean OPEN = new AtomicBoolean();

    /**
     * An orphan's end.
     *
     * @param pid the id that it had
     * @param status how it ended
     */
    public record Exit(int pid, ExitStatus status) {}

    private final Mailbox<Exit> exits;
    private final Cleaner.Cleanable release;

    private Subreaper(Mailbox<Exit> exits) {
        this.exits = exits;
        Sweep sweep = new Sweep(exits);
        boolean wasSubreaper = Prctl.isChildSubreaper();
        release = Reclaim.whenForgotten(this, () -> {
            Prctl.setChildSubreaper(wasSubreaper);
            SignalDispatch.remove(Signal.CHLD, sweep);
            exits.close();
            OPEN.set(false);
        });
        try {
            SignalDispatch.add(Signal.CHLD, sweep);
            Prctl.setChildSubreaper(true);
            sweep.accept(Signal.CHLD);
        } catch (RuntimeException failure) {
            release.clean();
            throw failure;
        }
    }

    /**
     * Starts adopting and reaping.
     *
     * @throws IllegalStateException if another is open
     */
    public static Subreaper open() {
        SignalDispatch.requireCatchable(Signal.CHLD);
        Mailbox<Exit> exits = new Mailbox<>("the subreaper", UNREAD_EXITS);
        if (OPEN.getAndSet(true)) {
            exits.close();
            throw new IllegalStateException("this process has a Subreaper already");
        }
        return new Subreaper(exits);
    }

    /** The orphans as they are reaped, until this is closed. Of those not read yet, the last 10,000 are kept. */
    public Feed<Exit> exits() {
        return exits.feed(this);
    }

    @Override
    public void close() {
        release.clean();
    }

    /**
     * Tells orphans from children that someone will wait for. The kernel gives orphans to the first thread, on which
     * the JVM runs no Java code. Any other child gets there only when the thread that started it has ended, and by then
     * it is known to {@link Zombies} or to the JDK.
     */
    private static final class Sweep implements Consumer<Signal> {
        private final Mailbox<Exit> exits;
        private final Set<Integer> pending = ConcurrentHashMap.newKeySet();

        Sweep(Mailbox<Exit> exits) {
            this.exits = exits;
        }

        @Override
        public void accept(Signal signal) {
            for (int pid : firstThreadsChildren()) {
                if (Zombies.isStray(pid) && pending.add(pid)) {
                    // For a Process, onExit completes once the JDK has its status. For any other it leaves the zombie.
                    ProcessHandle.of(pid).ifPresentOrElse(process -> reapAfter(process.onExit(), pid), () -> reap(pid));
                }
            }
        }

        private void reapAfter(CompletableFuture<?> seenByTheJdk, int pid) {
            var _ = seenByTheJdk.thenRun(() -> reap(pid));
        }

        private void reap(int pid) {
            try {
                Zombies.collectIfStray(pid).ifPresent(status -> exits.post(new Exit(pid, status)));
            } finally {
                pending.remove(pid);
            }
        }

        // The kernel may skip a child if another is reaped while it lists them, so the list is read until none has
        // gone.
        private static Set<Integer> firstThreadsChildren() {
            Set<Integer> before;
            Set<Integer> now = listChildren();
            do {
                before = now;
                now = listChildren();
            } while (!now.containsAll(before));
            before.addAll(now);
            return before;
        }

        private static Set<Integer> listChildren() {
            try (Fd list = Fd.open(Path.of("/proc/self/task/" + Self.pid() + "/children"))) {
                return Stream.of(new String(list.readAllBytes(), UTF_8).split(" "))
                        .filter(word -> !word.isBlank())
                        .map(Integer::valueOf)
                        .collect(Collectors.toCollection(HashSet::new));
            } catch (ErrnoException failure) {
                throw failure.errno() == ENOENT()
                        ? failure.withHint("it needs /proc, and a kernel with CONFIG_PROC_CHILDREN")
                        : failure;
            }
        }
    }
}

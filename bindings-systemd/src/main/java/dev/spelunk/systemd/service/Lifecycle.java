package dev.spelunk.systemd.service;

import static java.util.Objects.requireNonNull;

import dev.spelunk.libc.Feed;
import dev.spelunk.libc.FeedGroup;
import dev.spelunk.libc.event.EventFd;
import dev.spelunk.libc.internal.own.Opening;
import dev.spelunk.libc.process.Signal;
import dev.spelunk.libc.process.Signals;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * The life of a service: ready, reloaded on {@code SIGHUP}, and stopped on {@code SIGTERM} or {@code SIGINT}, with the
 * manager told of each step. While it is open those signals no longer end the JVM, so {@code main} cleans up, returns,
 * and the process exits with 0. Open it first and close it last; a forgotten one is reclaimed. One thread runs it, and any
 * may stop or close it.
 */
public final class Lifecycle implements AutoCloseable {
    private final Signals signals;
    private final EventFd stops;
    private volatile @Nullable FeedGroup<Optional<Runnable>> running;

    private Lifecycle(Signals signals) {
        this.signals = signals;
        this.stops = EventFd.open();
    }

    /** Catches the signals. One that comes before {@link #run} is kept for it. */
    public static Lifecycle open() {
        return Opening.wrap(Signals.catching(Signal.TERM, Signal.INT, Signal.HUP), Lifecycle::new);
    }

    /**
     * Reports {@code READY=1}, waits as a {@link Feed} does until the service is to stop, and reports {@code STOPPING=1}.
     * Each reload runs on this thread, between the reports that {@code Type=notify-reload} expects. If it throws, that
     * goes to the thread's handler and into the status, and the service goes on.
     */
    public void run(Runnable reload) {
        run(reload, Feed.merge(List.of()));
    }

    /** As {@link #run(Runnable)}, and meanwhile runs the tasks of a feed on this thread. One that throws ends it. */
    public void run(Runnable reload, Feed<Runnable> tasks) {
        requireNonNull(reload);
        Runnable reloading = () -> reload(reload);
        try (FeedGroup<Optional<Runnable>> events = FeedGroup.open()) {
            running = events;
            requireOpen();
            events.add(stops.counts().map(_ -> Optional.empty()));
            events.add(signals.feed().map(signal -> Optional.of(reloading).filter(_ -> signal.equals(Signal.HUP))));
            events.add(tasks.map(Optional::of));
            Notify.ready();
            try {
                events.feed()
                        .seq()
                        .takeWhile(Optional::isPresent)
                        .forEach(task -> task.orElseThrow().run());
            } finally {
                Notify.stopping();
            }
        }
    }

    private static void reload(Runnable reload) {
        Notify.reloading();
        try {
            reload.run();
        } catch (RuntimeException failure) {
            Thread.currentThread().getUncaughtExceptionHandler().uncaughtException(Thread.currentThread(), failure);
            String reason = failure.toString().replaceAll("[\\p{Cntrl}\\p{Cs}]", " ");
            Notify.status("the reload failed: "
                    + reason.codePoints()
                            .limit(500)
                            .mapToObj(Character::toString)
                            .collect(Collectors.joining()));
        }
        Notify.ready();
    }

    /** Ends {@link #run} as {@code SIGTERM} does. */
    public void stop() {
        requireOpen();
        stops.add(1);
    }

    private void requireOpen() {
        if (!stops.fd().isOpen()) {
            throw new IllegalStateException("the lifecycle is closed");
        }
    }

    /** Gives the signals their usual effect again. It also ends {@link #run}. */
    @Override
    public void close() {
        stops.close();
        signals.close();
        Optional.ofNullable(running).ifPresent(FeedGroup::close);
    }
}

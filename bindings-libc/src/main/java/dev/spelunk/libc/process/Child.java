package dev.spelunk.libc.process;

import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.Fd;
import dev.spelunk.libc.Feed;
import dev.spelunk.libc.internal.threads.Reclaim;
import java.lang.ref.Cleaner;
import java.lang.ref.Reference;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A process that {@link Spawn} started. Any thread may use it, and waits as on an {@link Fd}. Closing it, or forgetting
 * it, lets the process run on; it is collected when it ends, and leaves no zombie.
 */
public final class Child implements AutoCloseable {

    private final Pidfd process;
    private final Reaper reaper;
    private final Cleaner.Cleanable release;

    Child(Pidfd process) {
        this.process = process;
        this.reaper = new Reaper(process.pid());
        Reaper kept = reaper;
        this.release = Reclaim.whenForgotten(this, () -> {
            process.close();
            Abandoned.add(kept);
        });
    }

    /** The process's id. */
    public int pid() {
        return process.pid();
    }

    /** Sends a signal. Returns false if the process has been waited for already. */
    public boolean send(Signal signal) {
        return process.send(signal);
    }

    /** Waits for the end. */
    public ExitStatus waitFor() {
        return waitFor(ChronoUnit.FOREVER.getDuration()).orElseThrow();
    }

    /** Waits for the end. Empty after the timeout. */
    public Optional<ExitStatus> waitFor(Duration timeout) {
        try {
            return process.fd().awaitReadable(timeout) ? Optional.of(reaper.collect()) : Optional.empty();
        } finally {
            Reference.reachabilityFence(this);
        }
    }

    /** One value, when the process ends. */
    public Feed<ExitStatus> exit() {
        return process.exit().map(_ -> waitFor());
    }

    /** The process's pidfd, which stays this object's. */
    public Fd fd() {
        return process.fd();
    }

    @Override
    public void close() {
        release.clean();
    }

    /** Collects the status once. Until then the id cannot be reused, so it is safe to go by. */
    static final class Reaper {
        private final int pid;
        private @Nullable ExitStatus status;

        Reaper(int pid) {
            this.pid = pid;
            Zombies.own(pid, this);
        }

        /** Only for a process that has ended, so it does not block. */
        synchronized ExitStatus collect() {
            if (status == null) {
                status = Zombies.collect(pid, this);
            }
            return status;
        }

        /** Returns false while the process runs. */
        synchronized boolean collectIfEnded() {
            if (status == null && Zombies.isRunning(pid)) {
                return false;
            }
            try {
                collect();
            } catch (ErrnoException takenByAnother) {
                // Nobody is left to ask for the status.
            }
            return true;
        }
    }
}

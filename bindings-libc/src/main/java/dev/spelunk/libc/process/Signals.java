package dev.spelunk.libc.process;

import dev.spelunk.libc.Feed;
import dev.spelunk.libc.internal.threads.Reclaim;
import java.lang.ref.Cleaner;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;

/**
 * Signals that are caught, and come as a {@link Feed} instead of having their usual effect. Closing this puts back what
 * was there before. Several may catch the same signal: each gets it, and the last to close restores it. Any thread may
 * close it while one waits.
 */
public final class Signals implements AutoCloseable {
    private final Mailbox<Signal> caught;
    private final Cleaner.Cleanable release;

    private Signals(Set<Signal> signals) {
        Mailbox<Signal> mailbox = new Mailbox<>("the signal catcher", signals.size());
        Consumer<Signal> listener = mailbox::post;
        caught = mailbox;
        release = Reclaim.whenForgotten(this, () -> {
            signals.forEach(signal -> SignalDispatch.remove(signal, listener));
            mailbox.close();
        });
        try {
            signals.forEach(signal -> SignalDispatch.add(signal, listener));
        } catch (RuntimeException failure) {
            release.clean();
            throw failure;
        }
    }

    /**
     * Catches the signals from now on, also one that the process was started ignoring, as under {@code nohup}. With
     * {@code TERM}, {@code INT} or {@code HUP} caught, the JVM no longer shuts down on it.
     *
     * @throws IllegalArgumentException for a signal that the JVM needs or cannot pass on; then none is caught
     */
    public static Signals catching(Signal... signals) {
        Set<Signal> all = new LinkedHashSet<>(List.of(signals));
        if (all.isEmpty()) {
            throw new IllegalArgumentException("name at least one signal to catch");
        }
        all.forEach(SignalDispatch::requireCatchable);
        return new Signals(all);
    }

    /**
     * The signals as they come, until this is closed. As in the kernel, repeats of one that has not been read yet count
     * as one, and different ones that come together have no order.
     */
    public Feed<Signal> feed() {
        return caught.feed(this);
    }

    @Override
    public void close() {
        release.clean();
    }
}

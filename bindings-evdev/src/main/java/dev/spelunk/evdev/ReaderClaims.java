package dev.spelunk.evdev;

import dev.spelunk.libc.internal.call.Descriptor;
import org.jspecify.annotations.Nullable;

/**
 * Keeps two readers from sharing out one device's events in silence. A reader is a feed, one run of a sequence, or a
 * watcher. Readers may follow one another, but one is refused if another is reading, or has taken events that it missed.
 */
final class ReaderClaims {
    enum Kind {
        FEED,
        RUN,
        WATCHER
    }

    final class Claim {
        private final Kind kind;

        /** How many events had been handed out when it was made, or when another reader took over from it. */
        private int seen = events.origin.handedOut;

        private Thread thread = Thread.currentThread();
        private volatile boolean released;

        private Claim(Kind kind) {
            this.kind = kind;
        }

        /** Call it before each read. It throws an {@link IllegalStateException} if this reader is refused. */
        @SuppressWarnings("ReferenceEquality")
        void renew() {
            if (current != this) {
                takeOver(this);
            }
        }

        void release() {
            released = true;
        }
    }

    private final EventReader events;
    private volatile @Nullable Claim current;

    ReaderClaims(EventReader events) {
        this.events = events;
    }

    Claim claim(Kind kind) {
        return new Claim(kind);
    }

    private synchronized void takeOver(Claim next) {
        Claim last = current;
        if (last != null) {
            boolean sameThread = last.thread.equals(Thread.currentThread());
            if (last.kind == Kind.WATCHER) {
                throw refusal("a watcher reads it", "decode the watcher's events()");
            } else if (!last.released && !sameThread && isReading(last)) {
                throw refusal("another thread reads it", "open it once for each reader");
            } else if (next.seen != events.origin.handedOut && !(last.released && sameThread)) {
                // A thread that reads a few events itself, in the middle of its loop, has lost none.
                throw refusal("another reader has taken some of them", "open it once for each reader");
            }
            last.seen = events.origin.handedOut;
        }
        next.thread = Thread.currentThread();
        current = next;
    }

    /** A feed has no end of its own, so it counts only while someone waits on it. */
    private boolean isReading(Claim claim) {
        return (claim.kind == Kind.RUN && claim.thread.isAlive())
                || Descriptor.of(events.ready).isInUse();
    }

    private IllegalStateException refusal(String cause, String cure) {
        return new IllegalStateException(
                "cannot read the events of " + events.origin.path + ": " + cause + "; " + cure);
    }
}

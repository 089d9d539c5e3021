package dev.spelunk.fun.text;

import static java.util.Objects.requireNonNull;

import java.util.concurrent.atomic.AtomicLong;

/** Names that are unique within this JVM. */
public final class Ids {
    private static final AtomicLong LAST = new AtomicLong();

    private Ids() {}

    /** The prefix, followed by a number that no other call, on any thread, is given. */
    public static String uniqueId(String prefix) {
        return requireNonNull(prefix) + LAST.incrementAndGet();
    }
}

package dev.spelunk.screen.internal.display;

import dev.spelunk.libc.Fd;
import dev.spelunk.pixman.Box;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** One output that is open. Its caller lets one thread at a time use it. */
public interface Display extends AutoCloseable {
    /** How far a buffer has got. */
    enum Progress {
        /** It is on the display. */
        SHOWN,
        /** It will be, when {@link #finishedFlip} says so. */
        QUEUED,
        /** It is on a display that cannot tell when it refreshes, so a timer has to set the pace. */
        UNPACED,
        /** The card could not take it now. */
        BUSY
    }

    /** What {@link #finishedFlip} returns if there is none. */
    long NO_FLIP = Long.MIN_VALUE;

    String name();

    Optional<Fd> fd();

    /** Looks for the monitor, and returns null if there is none. The buffers of an earlier call must not be used again. */
    @Nullable
    Scanout probe();

    /** Shows a buffer from any state, such as after {@link #off} or another program's use of the card. */
    Progress start(int buffer);

    /** Shows the next buffer, which has changed in these boxes since it was last shown. */
    Progress flip(int buffer, List<Box> changed);

    /** Saves what power it can. */
    void off();

    /** Whether its descriptor becomes readable when a flip has finished. */
    default boolean reportsFlips() {
        return false;
    }

    /** Takes what the descriptor has, and returns the time at which the last queued flip finished. */
    default long finishedFlip() {
        return NO_FLIP;
    }

    /** Lets other programs have the card. Only the thread that opened it may call this. */
    default void letGo() {}

    /** Undoes {@link #letGo}, on the same thread. Returns false if another program still has the card. */
    default boolean reclaim() {
        return true;
    }

    @Override
    void close();
}

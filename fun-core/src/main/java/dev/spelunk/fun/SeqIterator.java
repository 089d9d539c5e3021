package dev.spelunk.fun;

import java.util.Iterator;
import org.jspecify.annotations.Nullable;

/**
 * An iterator over a {@link Seq}. It opens nothing until it is first asked, and releases what it opened at the end, on
 * an exception, on {@link #close()}, or else when it is garbage collected.
 *
 * @param <T> the type of the elements
 */
public interface SeqIterator<T extends @Nullable Object> extends Iterator<T>, AutoCloseable {
    /**
     * Ends the iteration and releases what it opened. Closing twice does nothing. Any thread may close; if another is
     * reading, the release happens when that read returns. To end a read that waits, close its source or interrupt it.
     */
    @Override
    void close();
}

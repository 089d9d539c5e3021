package dev.spelunk.cli.systemd;

import dev.spelunk.fun.Seq;
import dev.spelunk.fun.Source;
import dev.spelunk.systemd.JournalEntry;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import org.jspecify.annotations.Nullable;

/** Reads entries on a second thread while the first one prints them. The two take about equally long. */
final class ReadAhead implements AutoCloseable {
    private static final int BATCHES = 4;
    private static final int ENTRIES_IN_A_BATCH = 256;
    private static final int BYTES_IN_A_BATCH = 1 << 20;
    /** A short listing has ended before another thread could help. */
    private static final int ENTRIES_BEFORE_A_THREAD = 4096;

    private final Source<JournalEntry> source;
    // An empty batch is the last.
    private final BlockingQueue<List<JournalEntry>> queue = new ArrayBlockingQueue<>(BATCHES);
    private final Thread reader =
            Thread.ofPlatform().daemon().name("spelunk-read").unstarted(this::read);
    private Iterator<JournalEntry> batch = Collections.emptyIterator();
    private long given;
    private @Nullable JournalEntry latest;
    private volatile @Nullable Throwable failure;

    private ReadAhead(Source<JournalEntry> source) {
        this.source = source;
    }

    /** The same entries, and after them the same failure. */
    static Seq<JournalEntry> of(Seq<JournalEntry> entries) {
        return Runtime.getRuntime().availableProcessors() == 1
                ? entries
                : Seq.<ReadAhead, JournalEntry>using(
                        () -> new ReadAhead(entries.open()), ReadAhead::next, ReadAhead::close);
    }

    private @Nullable JournalEntry next() {
        if (++given <= ENTRIES_BEFORE_A_THREAD) {
            return source.tryAdvance(entry -> latest = entry) ? latest : null;
        } else if (given == ENTRIES_BEFORE_A_THREAD + 1) {
            reader.start();
        }
        batch = batch.hasNext() ? batch : take().iterator();
        if (batch.hasNext()) {
            return batch.next();
        } else if (failure instanceof Error error) {
            throw error;
        } else if (failure instanceof RuntimeException exception) {
            throw exception;
        }
        return null;
    }

    private List<JournalEntry> take() {
        try {
            return queue.take();
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new IllegalStateException("interrupted", e);
        }
    }

    private void read() {
        try {
            List<JournalEntry> entries;
            do {
                entries = failure == null ? fill() : List.of();
                queue.put(entries);
            } while (!entries.isEmpty());
        } catch (InterruptedException closed) {
            // Nobody wants the rest.
        }
    }

    private List<JournalEntry> fill() {
        List<JournalEntry> entries = new ArrayList<>(ENTRIES_IN_A_BATCH);
        long[] bytes = {0};
        try {
            boolean more = true;
            while (more && entries.size() < ENTRIES_IN_A_BATCH && bytes[0] < BYTES_IN_A_BATCH) {
                more = source.tryAdvance(entry -> {
                    entries.add(entry);
                    bytes[0] += entry.size();
                });
            }
        } catch (RuntimeException | Error thrown) {
            failure = thrown;
        }
        return entries;
    }

    @Override
    public void close() {
        reader.interrupt();
        try {
            reader.join();
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
        source.close();
    }
}

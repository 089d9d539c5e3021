package dev.spelunk.systemd.internal.read;

import dev.spelunk.fun.Bytes;
import dev.spelunk.fun.Seq;
import dev.spelunk.libc.internal.own.Handle;
import dev.spelunk.systemd.internal.fallback.Reader;
import java.lang.foreign.MemorySegment;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** What the readers of one journal share: its place, its lock, and what is known about its clock. */
public final class Store {
    private final Handle root = Handle.own("the journal", MemorySegment.NULL, _ -> {});
    private final Location location;
    private volatile @Nullable Verdict verdict;

    private record Verdict(List<FileState> files, boolean inOrder) {}

    public Store(Location location) {
        this.location = location;
    }

    public Handle root() {
        return root;
    }

    public Location location() {
        return location;
    }

    public void requireOpen() {
        root.run(_ -> {});
    }

    public Reader reader() {
        return new Reader(root, "the journal", location);
    }

    public <R> R ask(Function<Reader, R> question) {
        try (Reader reader = reader()) {
            return question.apply(reader);
        }
    }

    /** The distinct values of a field. */
    public Seq<Bytes> values(String field) {
        return Seq.<Reader, Bytes>using(
                () -> {
                    Reader reader = reader();
                    reader.queryValues(field);
                    return reader;
                },
                reader -> {
                    byte[] value = reader.nextValue(field);
                    return value == null ? null : Bytes.of(value);
                },
                Reader::close);
    }

    /**
     * Whether no entry is dated before the one that precedes it. Only then does a seek by time, which bisects, miss
     * nothing. The answer is kept until a file changes; without one, and unless asked to look, it is false.
     */
    public boolean isClockInOrder(boolean look) {
        Verdict known = verdict;
        if (known == null && !look) {
            return false;
        }
        List<FileState> files = FileState.all(location);
        if (known != null && known.files().equals(files)) {
            return known.inOrder();
        }
        if (look) {
            known = new Verdict(files, ask(Store::skimClock));
            verdict = known;
            return known.inOrder();
        }
        return false;
    }

    private static boolean skimClock(Reader reader) {
        for (long before = 0; !reader.isUndermined(); ) {
            if (!reader.step(false)) {
                return true;
            }
            long time = reader.realtime();
            if (time < before) {
                break;
            }
            before = time;
        }
        return false;
    }
}

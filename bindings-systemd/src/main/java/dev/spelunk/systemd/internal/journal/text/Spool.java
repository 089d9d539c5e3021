package dev.spelunk.systemd.internal.journal.text;

import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.raw.LibC;
import dev.spelunk.systemd.internal.journal.entry.RawEntry;
import dev.spelunk.systemd.internal.journal.input.Temporary;
import dev.spelunk.systemd.internal.journal.print.ExportFormat;
import dev.spelunk.systemd.internal.journal.print.Look;
import dev.spelunk.systemd.internal.journal.print.Output;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Entries kept in a temporary file, to be read again in either direction. Only the places of its blocks are in memory. */
final class Spool implements AutoCloseable {
    private static final int BLOCK = 1 << 18;

    private final String name;
    private final ByteArrayOutputStream block = new ByteArrayOutputStream();
    private final Output out = new Output(block);
    private final ExportFormat format = new ExportFormat(out, new Look(Set.of(), 0, List.of(), null));
    private final List<Long> ends = new ArrayList<>(List.of(0L));
    private @Nullable RandomAccessFile file;
    private @Nullable ErrnoException failure;
    private boolean closed;

    Spool(String name) {
        this.name = name;
    }

    /** Keeps all the entries. If they end in an error, so will each reading. */
    void addAll(Entries entries) {
        try {
            for (RawEntry entry = entries.next(); entry != null; entry = entries.next()) {
                add(entry);
            }
        } catch (ErrnoException e) {
            if (e.errno() != LibC.EBADMSG()) {
                throw e;
            }
            failure = e;
        }
    }

    synchronized void add(RawEntry entry) {
        format.accept(entry);
        if (block.size() >= BLOCK) {
            out.flush();
            store();
        }
    }

    private void store() {
        requireOpen();
        if (ends.getLast() > Temporary.LARGEST) {
            throw Temporary.tooLarge(name, Temporary.LARGEST);
        }
        try {
            file = file == null ? Temporary.file() : file;
            file.write(block.toByteArray());
        } catch (IOException e) {
            throw Temporary.failure(name, e);
        }
        ends.add(ends.getLast() + block.size());
        block.reset();
    }

    /** No entry may be added after this. */
    synchronized Entries read(boolean backwards) {
        out.flush();
        int blocks = ends.size();
        Deque<RawEntry> ready = new ArrayDeque<>();
        int[] done = {0};
        return () -> {
            while (ready.isEmpty() && done[0] < blocks) {
                Entries parser = new ExportParser(
                        new ByteArrayInputStream(block(backwards ? blocks - ++done[0] : done[0]++)), name);
                for (RawEntry entry = parser.next(); entry != null; entry = parser.next()) {
                    ready.add(entry);
                }
            }
            if (ready.isEmpty() && failure != null) {
                throw failure;
            }
            return backwards ? ready.pollLast() : ready.pollFirst();
        };
    }

    /** The last is still in memory. */
    private synchronized byte[] block(int number) {
        requireOpen();
        if (file == null || number == ends.size() - 1) {
            return block.toByteArray();
        }
        try {
            byte[] bytes = new byte[(int) (ends.get(number + 1) - ends.get(number))];
            file.seek(ends.get(number));
            file.readFully(bytes);
            return bytes;
        } catch (IOException e) {
            throw Temporary.failure(name, e);
        }
    }

    private void requireOpen() {
        if (closed) {
            throw new IllegalStateException("the journal is closed");
        }
    }

    @Override
    public synchronized void close() {
        closed = true;
        try {
            if (file != null) {
                file.close();
            }
        } catch (IOException ignored) {
            // Nobody will read it.
        }
    }
}

package dev.spelunk.systemd.internal.journal.library;

import static dev.spelunk.systemd.raw.LibSystemd.*;
import static java.lang.foreign.ValueLayout.JAVA_BYTE;

import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.internal.call.CFunction;
import dev.spelunk.libc.internal.call.CStrings;
import dev.spelunk.libc.internal.own.Handle;
import dev.spelunk.libc.internal.own.Memory;
import dev.spelunk.libc.raw.LibC;
import dev.spelunk.systemd.Id128;
import dev.spelunk.systemd.internal.journal.entry.Cursor;
import dev.spelunk.systemd.internal.journal.entry.Field;
import dev.spelunk.systemd.internal.journal.entry.RawEntry;
import dev.spelunk.systemd.internal.journal.entry.Stamp;
import dev.spelunk.systemd.internal.journal.source.Location;
import dev.spelunk.systemd.raw.LibSystemd;
import dev.spelunk.systemd.raw.sd_id128;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.BiFunction;
import java.util.function.ToIntFunction;
import org.jspecify.annotations.Nullable;

/** An {@code sd_journal} with a position of its own. It closes with the journal that it came from, at the latest. */
public final class Reader implements AutoCloseable {
    private static final MemorySegment MEMORY = MemorySegment.NULL.reinterpret(Long.MAX_VALUE);
    private static final ValueLayout.OfLong BIG_ENDIAN = C_LONG.withOrder(ByteOrder.BIG_ENDIAN);
    private static final int MOST_TIES = 10_000;
    private static final int LARGEST_ENTRY = Integer.MAX_VALUE - 16;

    private final Handle handle;
    private final Location location;
    private final TruncationGuard guard;
    // The out-parameters of every call: two words and an id. They are freed with the handle.
    private final MemorySegment first;
    private final MemorySegment second;
    private final MemorySegment id;

    public Reader(Handle journal, String description, Location location) {
        this.location = location;
        this.guard = new TruncationGuard(location);
        MemorySegment[] scratch = new MemorySegment[1];
        this.handle = journal.child(
                description,
                _ -> {
                    MemorySegment pointer = location.openInLibsystemd();
                    sd_journal_set_data_threshold(pointer, 0);
                    scratch[0] = Memory.allocate(2 * C_LONG.byteSize() + sd_id128.sizeof());
                    return pointer;
                },
                pointer -> {
                    sd_journal_close(pointer);
                    LibC.free(scratch[0]);
                });
        this.first = scratch[0].asSlice(0, C_LONG);
        this.second = scratch[0].asSlice(C_LONG.byteSize(), C_LONG);
        this.id = scratch[0].asSlice(2 * C_LONG.byteSize());
    }

    public Handle handle() {
        return handle;
    }

    /** Whether a file has shrunk, in which case this reader must be closed and not asked for anything else. */
    public boolean isUndermined() {
        return guard.sawTruncation();
    }

    public boolean isUnderminedAmongNewFiles() {
        return guard.sawTruncationAmongNewFiles();
    }

    /** Moves by one entry. At either end it returns false, and the old entry stays current. */
    public boolean step(boolean backwards) {
        MemorySegment journal = handle.lock();
        try {
            return backwards
                    ? check(sd_journal_previous(journal), "sd_journal_previous") > 0
                    : check(sd_journal_next(journal), "sd_journal_next") > 0;
        } finally {
            handle.unlock();
        }
    }

    public void seekEnd(boolean tail) {
        if (tail) {
            call("sd_journal_seek_tail", LibSystemd::sd_journal_seek_tail);
        } else {
            call("sd_journal_seek_head", LibSystemd::sd_journal_seek_head);
        }
    }

    public void seekTime(long micros) {
        call("sd_journal_seek_realtime_usec", journal -> sd_journal_seek_realtime_usec(journal, micros));
    }

    public void seekCursor(String cursor) {
        withCursor("sd_journal_seek_cursor", cursor, LibSystemd::sd_journal_seek_cursor);
    }

    /**
     * Makes the named entry current, or returns false. In other files a seek goes by time, so entries of the
     * same microsecond may come first.
     */
    public boolean stepOnto(String given, boolean backwards) {
        seekCursor(given);
        long time = -1;
        for (int ties = 0; ties < MOST_TIES && step(backwards); ties++) {
            if (isAt(given)) {
                return true;
            }
            if (ties > 0 && realtime() != time) {
                break;
            }
            time = realtime();
        }
        return false;
    }

    /** Whether the current entry is the one that the cursor names. */
    public boolean isAt(String cursor) {
        return withCursor("sd_journal_test_cursor", cursor, LibSystemd::sd_journal_test_cursor) > 0;
    }

    private int withCursor(String name, String cursor, BiFunction<MemorySegment, MemorySegment, Integer> function) {
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment text = CStrings.allocate(arena, cursor);
            int result = cursor.isEmpty() ? -LibC.EINVAL() : handle.use(journal -> function.apply(journal, text));
            if (result == -LibC.EINVAL()) {
                throw new ErrnoException(name, "'" + cursor + "'", -result, "that is not a journal cursor");
            }
            return isDamage(result) ? 0 : check(result, name);
        }
    }

    /** The current entry's wall-clock time in microseconds, or -1 if it is damaged. */
    public long realtime() {
        MemorySegment journal = handle.lock();
        try {
            int result = sd_journal_get_realtime_usec(journal, first);
            return succeeded(result, "sd_journal_get_realtime_usec") ? first.get(C_LONG, 0) : -1;
        } finally {
            handle.unlock();
        }
    }

    /** A copy of the current entry, or null if it is damaged. With {@code prefixes}, just the pairs that start so. */
    public @Nullable RawEntry read(byte @Nullable [][] prefixes) {
        MemorySegment journal = handle.lock();
        try {
            if (!succeeded(sd_journal_get_realtime_usec(journal, first), "sd_journal_get_realtime_usec")
                    || !succeeded(
                            sd_journal_get_monotonic_usec(journal, second, id), "sd_journal_get_monotonic_usec")) {
                return null;
            }
            long realtime = first.get(C_LONG, 0);
            long monotonic = second.get(C_LONG, 0);
            Id128 boot = new Id128(id.get(BIG_ENDIAN, 0), id.get(BIG_ENDIAN, Long.BYTES));
            String cursor = cursor(journal);
            List<Field> fields = new ArrayList<>();
            if (cursor == null || !copyFields(journal, prefixes, fields)) {
                return null;
            }
            Cursor given = Cursor.parse(cursor);
            Stamp stamp = new Stamp(
                    Objects.requireNonNullElse(given.seqnumId(), boot),
                    Objects.requireNonNullElse(given.seqnum(), 0L),
                    boot,
                    monotonic,
                    realtime,
                    Objects.requireNonNullElse(given.hash(), 0L));
            return new RawEntry(stamp, cursor, fields.toArray(new Field[0]));
        } finally {
            handle.unlock();
        }
    }

    private @Nullable String cursor(MemorySegment journal) {
        if (!succeeded(sd_journal_get_cursor(journal, first), "sd_journal_get_cursor")) {
            return null;
        }
        MemorySegment cursor = first.get(C_POINTER, 0);
        try {
            return CStrings.text(cursor);
        } finally {
            LibC.free(cursor);
        }
    }

    /** Returns false for damage. */
    private boolean copyFields(MemorySegment journal, byte @Nullable [][] prefixes, List<Field> fields) {
        if (prefixes != null && prefixes.length == 0) {
            return true;
        }
        sd_journal_restart_data(journal);
        long total = 0;
        int result;
        while ((result = sd_journal_enumerate_data(journal, first, second)) > 0) {
            long address = first.get(C_LONG, 0);
            long size = second.get(C_LONG, 0);
            if (prefixes == null || startsWithAny(address, size, prefixes)) {
                total += size;
                if (total > LARGEST_ENTRY) {
                    throw new ErrnoException(
                            "sd_journal_enumerate_data", location.toString(), LibC.E2BIG(), "an entry is over 2 GiB");
                }
                Field field = Field.of(MEMORY.asSlice(address, size).toArray(JAVA_BYTE), false);
                if (field != null) {
                    fields.add(field);
                }
            }
        }
        return succeeded(result, "sd_journal_enumerate_data");
    }

    private static boolean startsWithAny(long address, long size, byte[][] prefixes) {
        for (byte[] prefix : prefixes) {
            int same = 0;
            while (same < prefix.length && same < size && MEMORY.get(JAVA_BYTE, address + same) == prefix[same]) {
                same++;
            }
            if (same == prefix.length) {
                return true;
            }
        }
        return false;
    }

    /** Adds matches, which drops the current entry but keeps the place. */
    void narrow(Matches matches) {
        handle.run(journal -> matches.addTo(journal));
    }

    /** Starts on the distinct values of a field. */
    public void queryValues(String field) {
        try (Arena arena = Arena.ofConfined()) {
            call("sd_journal_query_unique", journal -> sd_journal_query_unique(journal, arena.allocateFrom(field)));
        }
    }

    /** The next distinct value of the field that was queried, or null after the last. */
    public byte @Nullable [] nextValue(String field) {
        requireIntact("sd_journal_enumerate_unique");
        return handle.<byte @Nullable []>use(journal -> {
            if (check(sd_journal_enumerate_unique(journal, first, second), "sd_journal_enumerate_unique") == 0) {
                return null;
            }
            int skipped = field.length() + 1;
            return MEMORY.asSlice(first.get(C_LONG, 0) + skipped, second.get(C_LONG, 0) - skipped)
                    .toArray(JAVA_BYTE);
        });
    }

    /** The next name of a field in use, or null after the last. */
    public @Nullable String nextFieldName() {
        requireIntact("sd_journal_enumerate_fields");
        return handle.<@Nullable String>use(
                journal -> check(sd_journal_enumerate_fields(journal, first), "sd_journal_enumerate_fields") == 0
                        ? null
                        : CStrings.text(first.get(C_POINTER, 0)));
    }

    /** Calls a function that stores one 64-bit number, and returns that. */
    public long number(String name, BiFunction<MemorySegment, MemorySegment, Integer> function) {
        return handle.use(journal -> {
            check(function.apply(journal, first), name);
            return first.get(C_LONG, 0);
        });
    }

    public int call(String name, ToIntFunction<MemorySegment> function) {
        return check(handle.use(function::applyAsInt), name);
    }

    /** For work that cannot be taken up again with a new reader. */
    public void requireIntact(String call) {
        if (isUndermined()) {
            close();
            throw new ErrnoException(call, location.toString(), LibC.EIO(), "a file was truncated while it was read");
        }
    }

    private boolean succeeded(int result, String call) {
        return result >= 0 || (!isDamage(result) && check(result, call) >= 0);
    }

    /** Whether a result means damage. journalctl leaves out the entries that give one, and goes on. */
    private static boolean isDamage(int result) {
        return result == -LibC.EBADMSG() || result == -LibC.EADDRNOTAVAIL();
    }

    private int check(int result, String call) {
        if (result == -LibC.EPROTONOSUPPORT()) {
            throw new ErrnoException(
                    call,
                    location.toString(),
                    -result,
                    "a field has a compression that the installed libsystemd lacks");
        }
        return CFunction.check(result, call, location);
    }

    @Override
    public void close() {
        handle.close();
    }
}

package dev.spelunk.systemd;

import static dev.spelunk.systemd.raw.LibSystemd.*;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.spelunk.fun.Bytes;
import dev.spelunk.fun.Query;
import dev.spelunk.fun.Seq;
import dev.spelunk.libc.internal.CFunction;
import dev.spelunk.libc.internal.CStrings;
import dev.spelunk.libc.internal.Handle;
import dev.spelunk.systemd.internal.Library;
import dev.spelunk.systemd.raw.LibSystemd;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToIntBiFunction;
import java.util.function.ToIntFunction;

/** An open journal. One thread at a time reads it; a forgotten one is reclaimed. */
public final class Journal implements AutoCloseable {
    private final Handle handle;

    private Journal(Handle handle) {
        this.handle = handle;
    }

    /** Opens what this user may read of the machine's own journal. */
    public static Journal open() {
        return open("sd_journal_open", "", (out, _) -> sd_journal_open(out, SD_JOURNAL_LOCAL_ONLY()));
    }

    /** Opens journal files, to be read as one. */
    public static Journal openFiles(Path... files) {
        List<Path> paths = List.of(files);
        return open(
                "sd_journal_open_files",
                paths,
                (out, arena) -> sd_journal_open_files(out, CStrings.allocateArray(arena, paths), 0));
    }

    private static Journal open(String call, Object subject, ToIntBiFunction<MemorySegment, Arena> opener) {
        Library.load();
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment out = arena.allocate(C_POINTER);
            CFunction.check(opener.applyAsInt(out, arena), call, subject);
            Handle handle = Handle.own("the journal", out.get(C_POINTER, 0), LibSystemd::sd_journal_close);
            handle.call("sd_journal_set_data_threshold", journal -> sd_journal_set_data_threshold(journal, 0));
            return new Journal(handle);
        }
    }

    /** The entries, oldest first. */
    public Query<JournalEntry> entries() {
        return entries(LibSystemd::sd_journal_seek_head, LibSystemd::sd_journal_next);
    }

    /** The entries, newest first. */
    public Query<JournalEntry> entriesBackwards() {
        return entries(LibSystemd::sd_journal_seek_tail, LibSystemd::sd_journal_previous);
    }

    private Query<JournalEntry> entries(ToIntFunction<MemorySegment> seek, ToIntFunction<MemorySegment> step) {
        return Query.of(Seq.<Integer, JournalEntry>using(
                () -> handle.call("sd_journal_seek", seek),
                _ -> handle.call("sd_journal_next", step) > 0 ? handle.use(Journal::current) : null,
                _ -> {}));
    }

    private static JournalEntry current(MemorySegment journal) {
        Map<String, List<Object>> fields = new LinkedHashMap<>();
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment data = arena.allocate(C_POINTER);
            MemorySegment size = arena.allocate(C_LONG);
            while (CFunction.check(sd_journal_enumerate_data(journal, data, size), "sd_journal_enumerate_data", "")
                    > 0) {
                byte[] pair =
                        data.get(C_POINTER, 0).asSlice(0, size.get(C_LONG, 0)).toArray(C_CHAR);
                int equals = new String(pair, ISO_8859_1).indexOf('=');
                fields.computeIfAbsent(new String(pair, 0, equals, UTF_8), _ -> new ArrayList<>())
                        .add(Bytes.textOrBytes(pair, equals + 1, pair.length - equals - 1));
            }
        }
        return new JournalEntry(fields);
    }

    /** The {@code sd_journal *}, for the raw layer. It is valid until this is closed. */
    public MemorySegment handle() {
        return handle.pointer();
    }

    @Override
    public void close() {
        handle.close();
    }
}

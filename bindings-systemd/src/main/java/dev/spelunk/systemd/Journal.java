package dev.spelunk.systemd;

import static dev.spelunk.systemd.raw.LibSystemd.*;
import static java.util.Objects.requireNonNull;

import dev.spelunk.fun.Bytes;
import dev.spelunk.fun.Seq;
import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.raw.LibC;
import dev.spelunk.systemd.internal.Calls;
import dev.spelunk.systemd.internal.Library;
import dev.spelunk.systemd.internal.journal.entry.FieldNames;
import dev.spelunk.systemd.internal.journal.library.Reader;
import dev.spelunk.systemd.internal.journal.open.Locations;
import dev.spelunk.systemd.internal.journal.open.Store;
import dev.spelunk.systemd.internal.journal.plan.Plan;
import dev.spelunk.systemd.internal.journal.print.Catalog;
import dev.spelunk.systemd.internal.journal.source.EntrySource;
import dev.spelunk.systemd.internal.journal.source.Location;
import java.io.InputStream;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A journal to read: the machine's own, a folder, files or a stream. Journal files are read directly, with no need for
 * libsystemd. That reads only the files whose format is unknown here, or all of them if the system property {@code
 * spelunk.journal.reader} is {@code libsystemd} when the journal is opened.
 *
 * <p>Each run of a sequence, and each {@link JournalCursor}, looks at the files afresh and has its own position, so
 * none disturbs another. The files stay mapped between runs. Close the journal, which closes them all; a forgotten one is reclaimed. The entries and values
 * that it has yielded outlive it. Any threads may use it, and take turns. It blocks on the disk, and only {@link
 * JournalQuery#follow()} and its kin wait for more.
 */
public final class Journal implements AutoCloseable {

    /** Chooses which files are opened. With neither {@code SYSTEM} nor {@code CURRENT_USER}, everyone's are. */
    public enum Scope {
        /** Those of the kernel and of system services. */
        SYSTEM,
        /** Those of this process's user. journald keeps the entries of root and other system users in the system's files. */
        CURRENT_USER,
        /** Only the volatile ones, under {@code /run}. */
        RUNTIME_ONLY,
        /** Also those that other machines have left or sent here, as with {@code journalctl --merge}. */
        OTHER_MACHINES
    }

    private static final Path TOP = Path.of("/");

    private final Store store;
    private @Nullable Reader raw;

    private Journal(Location location) {
        this(new Store(location));
    }

    private Journal(Store store) {
        this.store = store;
    }

    /** Opens what this user may read of the machine's own journal; {@link #unreadable()} tells what that leaves out. */
    public static Journal open(Scope... scopes) {
        return new Journal(new Locations.Local(TOP, "", Set.copyOf(List.of(scopes))));
    }

    /**
     * Opens the local journal of the services that have this {@code LogNamespace=}. An unused one is empty. {@code *} stands
     * for all of them, and a {@code +} before the name adds the usual journal.
     */
    public static Journal openNamespace(String namespace, Scope... scopes) {
        if (namespace.isEmpty() || namespace.equals("+") || namespace.contains("/") || namespace.contains("\0")) {
            throw new IllegalArgumentException("'" + namespace + "' is not the name of a journal namespace");
        }
        return new Journal(new Locations.Local(TOP, namespace, Set.copyOf(List.of(scopes))));
    }

    /**
     * Opens the journal of the system that lies under this folder, such as a mounted disk or a container.
     *
     * @throws ErrnoException if the folder is missing or unreadable
     */
    public static Journal openRoot(Path root, Scope... scopes) {
        new Locations.Folder(root, Set.of()).requireListable();
        return new Journal(new Locations.Local(root.toAbsolutePath(), "", Set.copyOf(List.of(scopes))));
    }

    /**
     * Opens the journal files in a folder, to be read as one, with those whose names go on with {@code .gz}, {@code .xz} or
     * {@code .zst}. A folder without any is an empty journal.
     *
     * @throws ErrnoException if the folder is missing or unreadable
     */
    public static Journal openDirectory(Path folder, Scope... scopes) {
        if (List.of(scopes).contains(Scope.RUNTIME_ONLY)) {
            throw new IllegalArgumentException("RUNTIME_ONLY applies to the local journal, not to a folder");
        }
        return new Journal(new Locations.Folder(folder.toAbsolutePath(), Set.copyOf(List.of(scopes))));
    }

    /**
     * Opens from 1 to 7168 files, to be read as one. Each is a journal file, or has the export format or any of journalctl's
     * forms of JSON, and may be compressed with gzip, xz or zstd; its name does not matter. JSON needs the optional
     * dependency {@code jackson-core}. A text that is cut off or malformed gives its entries, and then an {@link
     * ErrnoException} with the place. To follow a journal through rotation, open its folder.
     *
     * @throws ErrnoException that names the file, if one is missing, unreadable, not a journal, or cut off before its first entry
     */
    public static Journal openFiles(Path... files) {
        if (files.length == 0 || files.length > Location.MOST_FILES) {
            throw new IllegalArgumentException(
                    "a journal has 1 to " + Location.MOST_FILES + " files, not " + files.length);
        }
        return new Journal(new Locations.Named(List.of(files)));
    }

    /**
     * Opens a stream of anything that {@link #openFiles} reads, and closes it with the journal. It blocks as the stream does:
     * here for the first bytes, and later for each entry, also while that is followed.
     *
     * <p>Text is read as it comes, in flat memory, and so only once. {@link #boots()}, {@link #cursor()} and reading backwards
     * first copy it to a temporary file, which can then be read any number of times.
     *
     * @param name what errors call it
     * @throws ErrnoException if it starts as none of those forms does
     */
    public static Journal openStream(InputStream stream, String name) {
        return new Journal(new Store(requireNonNull(stream), name));
    }

    /** The files that it has now, readable or not. A stream has its name here. */
    public List<Path> files() {
        store.requireOpen();
        return List.copyOf(store.location().candidates());
    }

    /** False if some of it is text, which has no index. */
    public boolean isIndexed() {
        store.requireOpen();
        return !store.hasTexts();
    }

    /** False if all of it is text. Following then ends where the text does. */
    public boolean canGrow() {
        store.requireOpen();
        return store.hasFiles();
    }

    /**
     * Says who is told, on the reading thread, of trouble that reading goes on past: {@code EBADMSG} once in a run for
     * each damaged file, and {@code ESTALE} for a cursor whose entry is gone or a file that was vacuumed before it was
     * read, and {@code ENODATA} once for a text that has nulls for values, or keys that are not names of fields.
     * What the listener throws ends the run. Without one, they are logged through {@link System.Logger}.
     */
    public void onWarning(Consumer<? super ErrnoException> listener) {
        requireNonNull(listener);
        store.requireOpen();
        store.onWarning(listener);
    }

    /** The entries, oldest first. */
    public JournalQuery entries() {
        store.requireOpen();
        return new JournalQuery(store, Plan.of(false));
    }

    /** The entries, newest first. */
    public JournalQuery entriesBackwards() {
        store.requireOpen();
        return new JournalQuery(store, Plan.of(true));
    }

    /** A new position to move by hand, before the first entry. Close it, or it stays open as long as this journal. */
    public JournalCursor cursor() {
        return new JournalCursor(store);
    }

    /** The names of the fields that any entry has, in no set order. */
    public Seq<String> fieldNames() {
        store.requireOpen();
        return store.seq(EntrySource::fieldNames);
    }

    /** The distinct values of a field as text, in no set order. */
    public Seq<String> values(String field) {
        return valueBytes(field).map(Bytes::toString);
    }

    /** The distinct values of a field, exactly, in no set order. */
    public Seq<Bytes> valueBytes(String field) {
        store.requireOpen();
        FieldNames.require(field);
        return store.seq(source -> source.values(field));
    }

    /** The boots that have entries here, in the journal's order: the oldest is first. */
    public List<Boot> boots() {
        return store.ask(EntrySource::boots);
    }

    /** A boot by its offset: 0 is the latest and -1 the one before it; 1 is the oldest and 2 the one after it. */
    public Optional<Boot> boot(int offset) {
        return boot(Integer.toString(offset));
    }

    /**
     * A boot as journalctl's {@code --boot} names it: by an {@linkplain #boot(int) offset}, by its id, or by an id with an
     * offset from it, as in {@code 3f2a...-1}.
     *
     * @throws IllegalArgumentException if the text has none of these forms
     */
    public Optional<Boot> boot(String name) {
        return Offsets.pick(name, boots(), Boot::id);
    }

    /** How many bytes the files take on disk. */
    public long diskUsage() {
        return store.diskUsage();
    }

    /**
     * Why each file or folder that is left out cannot be read: {@code EACCES} where permissions hide entries, and other
     * errors for files that are not journals. The subject of each is the path. It is empty when nothing is
     * hidden.
     */
    public List<ErrnoException> unreadable() {
        store.requireOpen();
        // A file that was rotated away a moment ago hides nothing.
        return store.ask(EntrySource::refusals).stream()
                .filter(refusal -> refusal.errno() != LibC.ENOENT())
                .toList();
    }

    /** The catalog's explanation of an entry of this journal, with its fields filled in; empty if there is none. */
    public Optional<String> catalog(JournalEntry entry) {
        store.requireOpen();
        return Catalog.idOf(entry.raw()).flatMap(Journal::catalog).map(text -> Catalog.fill(text, entry.raw()));
    }

    /** The catalog's text for a {@code MESSAGE_ID}, with its {@code @FIELD@} blanks; empty if there is none. */
    public static Optional<String> catalog(Id128 messageId) {
        Library.load();
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment id = messageId.allocate(arena);
            return Calls.text(
                    "sd_journal_get_catalog_for_message_id",
                    messageId,
                    out -> sd_journal_get_catalog_for_message_id(id, out));
        }
    }

    /** An {@code sd_journal *} for the raw layer, which no sequence uses. It is valid while this is open and reachable. */
    public MemorySegment handle() {
        return store.root().use(_ -> {
            if (raw == null) {
                raw = new Reader(store.root(), "the journal", store.location());
            }
            return raw.handle().pointer();
        });
    }

    /** Closes it with its cursors and running sequences. Those that follow it end; the others throw. */
    @Override
    public void close() {
        store.root().close();
    }

    @Override
    public String toString() {
        return store.location().toString();
    }
}

package dev.spelunk.systemd.internal.journal.open;

import dev.spelunk.fun.Seq;
import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.Stat;
import dev.spelunk.libc.internal.own.Handle;
import dev.spelunk.libc.internal.own.Opening;
import dev.spelunk.libc.internal.own.Scoped;
import dev.spelunk.libc.raw.LibC;
import dev.spelunk.systemd.internal.journal.direct.DateRanges;
import dev.spelunk.systemd.internal.journal.direct.DirectSource;
import dev.spelunk.systemd.internal.journal.format.JournalFile;
import dev.spelunk.systemd.internal.journal.format.Mappings;
import dev.spelunk.systemd.internal.journal.input.Content;
import dev.spelunk.systemd.internal.journal.library.ClockOrder;
import dev.spelunk.systemd.internal.journal.library.LibraryOpening;
import dev.spelunk.systemd.internal.journal.library.LibrarySource;
import dev.spelunk.systemd.internal.journal.plan.Plan;
import dev.spelunk.systemd.internal.journal.plan.Start;
import dev.spelunk.systemd.internal.journal.source.EntrySource;
import dev.spelunk.systemd.internal.journal.source.Location;
import dev.spelunk.systemd.internal.journal.source.Pass;
import dev.spelunk.systemd.internal.journal.text.TextSource;
import dev.spelunk.systemd.internal.journal.text.Texts;
import java.io.InputStream;
import java.lang.foreign.MemorySegment;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** What the runs of one journal share: its place, its lock, its mapped files, and who hears of trouble. */
public final class Store {
    /** With the value {@code libsystemd}, a journal that is opened afterwards is read through that. */
    public static final String READER_PROPERTY = "spelunk.journal.reader";

    private final Mappings mappings = new Mappings();
    private final Handle root = own(mappings);
    private final Location location;
    private final boolean forced = isForced();
    private final DateRanges dates = new DateRanges();
    private final ClockOrder clockOrder = new ClockOrder();
    // The location, sorted into journal files and texts.
    private Location files;
    private @Nullable Texts texts;
    private @Nullable TextCopy copy;
    private volatile @Nullable Consumer<? super ErrnoException> listener;

    /** Throws if the place cannot be read at all. */
    public Store(Location location) {
        this.location = location;
        this.files = location;
        if (location.isFixed()) {
            sort(location.candidates());
        }
        if (forced && texts == null) {
            LibraryOpening.check(files);
        } else if (location.isFixed()) {
            Opening.setUp(root, _ -> requireReadable());
        } else if (location instanceof Locations.Folder folder) {
            folder.requireListable();
        }
    }

    /** Takes over a stream, and waits for its first bytes. */
    public Store(InputStream stream, String name) {
        Path path = Path.of(name);
        this.location = new Locations.Named(List.of(path));
        this.files = location;
        Content content = Content.of(stream, name);
        root.onClose(content::close);
        Opening.setUp(root, _ -> {
            if (content.kind() == Content.Kind.JOURNAL) {
                mappings.add(path, content);
                requireReadable();
            } else if (content.kind() == Content.Kind.EMPTY || Texts.isText(content.kind())) {
                keep(new Texts(location, content), List.of());
            } else {
                throw content.refusal(name);
            }
        });
    }

    private static Handle own(Mappings mappings) {
        return Handle.own("the journal", MemorySegment.NULL, _ -> mappings.close());
    }

    /** What is no regular file, or has no known content, is left to be refused as a journal file. */
    private void sort(List<Path> named) {
        List<Path> textFiles = new ArrayList<>();
        List<Path> others = new ArrayList<>();
        for (Path file : named) {
            if (!Files.isRegularFile(file) || !Files.isReadable(file)) {
                others.add(file);
                continue;
            }
            try (Content content = Content.open(file)) {
                if (content.kind() == Content.Kind.OTHER_TEXT) {
                    throw content.refusal(file.toString());
                } else if (content.kind() != Content.Kind.EMPTY) {
                    (Texts.isText(content.kind()) ? textFiles : others).add(file);
                }
            }
        }
        if (!textFiles.isEmpty()) {
            keep(new Texts(new Locations.Named(textFiles), null), others);
        } else if (!others.isEmpty()) {
            files = new Locations.Named(others);
        }
    }

    private void keep(Texts found, List<Path> journalFiles) {
        files = new Locations.Named(journalFiles);
        texts = found;
        copy = new TextCopy(root, found, mappings);
        root.onClose(found::close);
    }

    /** A named file that nobody knows the format of is left out, unless that leaves nothing to read. */
    private void requireReadable() {
        try (EntrySource source = openFiles(files, false)) {
            List<ErrnoException> refusals = source.refusals();
            if (texts == null && refusals.size() == files.candidates().size()) {
                throw refusals.getFirst();
            }
        }
    }

    public boolean hasTexts() {
        return texts != null;
    }

    /** Whether it has journal files, or may get some. */
    public boolean hasFiles() {
        return texts == null || !files.candidates().isEmpty();
    }

    private static boolean isForced() {
        String reader = System.getProperty(READER_PROPERTY, "direct");
        if (!reader.equals("direct") && !reader.equals("libsystemd")) {
            throw new IllegalArgumentException(READER_PROPERTY + " is 'direct' or 'libsystemd', not '" + reader + "'");
        }
        return reader.equals("libsystemd");
    }

    public Handle root() {
        return root;
    }

    public Location location() {
        return location;
    }

    public void requireOpen() {
        root.requireOpen();
    }

    /** Opens it afresh, with the sources that suit the files that it has now. Only a live source can be followed. */
    public EntrySource open(boolean live) {
        if (texts != null && copy != null) {
            TextSource parsed = new TextSource(root, this::warn, texts, TextCopy::holdBack);
            return new WithTexts(
                    parsed,
                    copy,
                    !hasFiles(),
                    path -> openFiles(
                            new Locations.Named(Seq.from(files.candidates())
                                    .concat(Seq.of(path))
                                    .toList()),
                            live),
                    this::warn);
        }
        return forced
                ? new LibrarySource(root, files, clockOrder, "as " + READER_PROPERTY + " asks")
                : openFiles(files, live);
    }

    private EntrySource openFiles(Location place, boolean live) {
        DirectSource direct = new DirectSource(root, this::warn, place, mappings, dates, live);
        // A file of a newer format may come while the journal is followed.
        return live || !direct.newerFiles().isEmpty()
                ? Opening.wrap(direct, _ -> new WithNewerFiles(root, this::warn, direct, place.isFixed()))
                : direct;
    }

    public <R> R ask(Function<EntrySource, R> question) {
        try (EntrySource source = open(false)) {
            return question.apply(source);
        }
    }

    /** A sequence of which each run opens a source, and closes it at its end. */
    public <T> Seq<T> seq(Function<EntrySource, Seq<T>> rows) {
        return Scoped.seq(() -> open(false), rows, EntrySource::close);
    }

    /** How many bytes the readable files take on disk. */
    public long diskUsage() {
        Set<String> refused = new HashSet<>();
        ask(EntrySource::refusals).forEach(refusal -> refused.add(refusal.subject()));
        Map<@Nullable Object, Long> sizes = new HashMap<>();
        for (Path file : location.candidates()) {
            try {
                if (!refused.contains(file.toString())) {
                    sizes.put(JournalFile.identityOf(file), Stat.of(file).blocks() * 512);
                }
            } catch (ErrnoException gone) {
                // It was rotated away, or is a stream's name.
            }
        }
        return sizes.values().stream().mapToLong(size -> size).sum();
    }

    public void onWarning(Consumer<? super ErrnoException> listener) {
        this.listener = listener;
    }

    /** Tells of trouble that reading goes on past. */
    private void warn(ErrnoException warning) {
        Consumer<? super ErrnoException> told = listener;
        if (told != null) {
            told.accept(warning);
        } else {
            System.getLogger("dev.spelunk.systemd").log(System.Logger.Level.WARNING, warning.getMessage());
        }
    }

    /** Returns the pass, with a warning if it could not start where it was to. */
    public Pass checkStart(Pass pass, Plan plan) {
        if (!pass.foundStart() && plan.start() instanceof Start.AtCursor at) {
            warn(new ErrnoException(
                    "seek",
                    "'" + at.cursor() + "'",
                    LibC.ESTALE(),
                    "the entry of this cursor is gone, so others may be too, and some may come again"));
        }
        return pass;
    }
}

package dev.spelunk.systemd.internal.journal.source;

import dev.spelunk.fun.Bytes;
import dev.spelunk.fun.Seq;
import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.internal.own.Handle;
import dev.spelunk.libc.internal.own.Opening;
import dev.spelunk.libc.raw.LibC;
import dev.spelunk.systemd.internal.journal.direct.DateRanges;
import dev.spelunk.systemd.internal.journal.direct.DirectSource;
import dev.spelunk.systemd.internal.journal.format.Decompressed;
import dev.spelunk.systemd.internal.journal.input.Content;
import dev.spelunk.systemd.internal.journal.library.ClockOrder;
import dev.spelunk.systemd.internal.journal.library.LibraryOpening;
import dev.spelunk.systemd.internal.journal.library.LibrarySource;
import dev.spelunk.systemd.internal.journal.plan.Plan;
import dev.spelunk.systemd.internal.journal.plan.Start;
import dev.spelunk.systemd.internal.journal.text.TextSource;
import dev.spelunk.systemd.internal.journal.text.Texts;
import java.io.InputStream;
import java.lang.foreign.MemorySegment;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** What the readings of one journal share: its place, its lock, who hears of trouble, and what is known of its clock. */
public final class Store {
    /** With the value {@code libsystemd}, a journal that is opened afterwards is read through that. */
    public static final String READER_PROPERTY = "spelunk.journal.reader";

    private final Decompressed decompressed = new Decompressed();
    private final Handle root = own(decompressed);
    private final Location location;
    // The journal files among those of the location, if there are any, and the texts.
    private @Nullable Location indexed;
    private @Nullable Texts texts;
    private final boolean forced = isForced();
    private final DateRanges dates = new DateRanges();
    private final ClockOrder clockOrder = new ClockOrder();
    private volatile @Nullable Consumer<? super ErrnoException> listener;

    /** Throws if the place cannot be read at all. */
    public Store(Location location) {
        this.location = location;
        this.indexed = location;
        if (location instanceof Location.Named named) {
            sort(named.files());
        }
        if (forced && texts == null) {
            LibraryOpening.check(location);
        } else if (location instanceof Location.Named) {
            Opening.setUp(root, _ -> open(false).close());
        } else if (location instanceof Location.Folder folder) {
            folder.requireListable();
        }
    }

    /** Takes over a stream, and waits for its first bytes. */
    public Store(InputStream stream, String name) {
        Path path = Path.of(name);
        this.location = new Location.Named(List.of(path));
        Content content = Content.of(stream, name);
        root.onClose(content::close);
        Opening.setUp(root, _ -> {
            if (content.kind() == Content.Kind.JOURNAL) {
                decompressed.add(path, content);
                indexed = location;
                open(false).close();
            } else if (content.kind() == Content.Kind.EMPTY || Texts.isText(content.kind())) {
                keep(new Texts(name, List.of(), content));
            } else {
                throw content.refusal(name);
            }
        });
    }

    private static Handle own(Decompressed copies) {
        return Handle.own("the journal", MemorySegment.NULL, _ -> copies.close());
    }

    /** What is no regular file, or has no known content, is left to be refused as a journal file. */
    private void sort(List<Path> files) {
        List<Path> texts = new ArrayList<>();
        List<Path> others = new ArrayList<>();
        for (Path file : files) {
            if (!Files.isRegularFile(file) || !Files.isReadable(file)) {
                others.add(file);
                continue;
            }
            try (Content content = Content.open(file)) {
                if (content.kind() == Content.Kind.OTHER_TEXT) {
                    throw content.refusal(file.toString());
                }
                (Texts.isText(content.kind()) ? texts : others).add(file);
            }
        }
        if (!texts.isEmpty()) {
            indexed = others.isEmpty() ? null : new Location.Named(others);
            keep(new Texts(location.toString(), texts, null));
        }
    }

    private void keep(Texts texts) {
        texts = texts;
        root.onClose(texts::close);
    }

    /** False if some of it is text. */
    public boolean isIndexed() {
        return texts == null;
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

    /** Opens it afresh, in the way that suits the files that it has now. Only a live source can be followed. */
    public EntrySource open(boolean live) {
        if (texts != null) {
            return new TextSource(
                    this, texts, indexed == null ? null : new DirectSource(this, indexed, decompressed, dates, false));
        } else if (forced) {
            return new LibrarySource(this, clockOrder, "as " + READER_PROPERTY + " asks");
        }
        DirectSource direct = new DirectSource(this, location, decompressed, dates, live);
        ErrnoException newer = direct.newerFormat();
        if (newer == null) {
            return direct;
        }
        direct.close();
        LibraryOpening.check(location);
        return new LibrarySource(this, clockOrder, "as " + newer.subject() + " has a newer format");
    }

    public <R> R ask(Function<EntrySource, R> question) {
        try (EntrySource source = open(false)) {
            return question.apply(source);
        }
    }

    /** A sequence of which each run opens a source, and takes from what {@code start} makes of it until null. */
    public <T> Seq<T> seq(Function<EntrySource, Supplier<@Nullable T>> start) {
        return Seq.<Run<T>, T>using(
                () -> Opening.wrap(open(false), source -> new Run<T>(source, start.apply(source))),
                run -> run.next().get(),
                run -> run.source().close());
    }

    private record Run<T>(EntrySource source, Supplier<@Nullable T> next) {}

    /** The distinct values of a field. */
    public Seq<Bytes> values(String field) {
        return seq(source -> source.values(field));
    }

    public void onWarning(Consumer<? super ErrnoException> listener) {
        this.listener = listener;
    }

    /** Tells of trouble that reading goes on past. */
    public void warn(ErrnoException warning) {
        Consumer<? super ErrnoException> told = listener;
        if (told != null) {
            told.accept(warning);
        } else {
            System.getLogger("dev.spelunk.systemd").log(System.Logger.Level.WARNING, warning.getMessage());
        }
    }

    /** Warns if the pass could not start where it was to. */
    public void checkStart(Pass pass, Plan plan) {
        if (!pass.foundStart() && plan.start() instanceof Start.AtCursor at) {
            warn(new ErrnoException(
                    "seek",
                    "'" + at.cursor() + "'",
                    LibC.ESTALE(),
                    "the entry of this cursor is gone, so others may be too, and some may come again"));
        }
    }
}

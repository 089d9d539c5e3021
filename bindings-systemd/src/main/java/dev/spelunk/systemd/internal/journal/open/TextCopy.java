package dev.spelunk.systemd.internal.journal.open;

import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.internal.own.Handle;
import dev.spelunk.libc.raw.LibC;
import dev.spelunk.systemd.internal.journal.direct.DateRanges;
import dev.spelunk.systemd.internal.journal.direct.DirectSource;
import dev.spelunk.systemd.internal.journal.entry.Entries;
import dev.spelunk.systemd.internal.journal.format.CopyWriter;
import dev.spelunk.systemd.internal.journal.format.Mappings;
import dev.spelunk.systemd.internal.journal.plan.Plan;
import dev.spelunk.systemd.internal.journal.source.EntrySource;
import dev.spelunk.systemd.internal.journal.source.FileState;
import dev.spelunk.systemd.internal.journal.text.Texts;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/** The copy of a journal's texts, for what one pass from their start cannot answer. It is made again when a text changes. */
final class TextCopy {
    private final Handle lock;
    private final Texts texts;
    private final Mappings mappings;
    private final Path path;
    // Copying may wait for a stream, so it has a lock of its own, and not the journal's.
    private final ReentrantLock copying = new ReentrantLock();
    private volatile @Nullable List<FileState> version;
    private volatile @Nullable ErrnoException flaw;

    TextCopy(Handle lock, Texts texts, Mappings mappings) {
        this.lock = lock;
        this.texts = texts;
        this.mappings = mappings;
        this.path = Path.of("the text of " + texts);
    }

    boolean isOfStream() {
        return texts.isStream();
    }

    boolean exists() {
        return version != null;
    }

    /** Why the texts end early; null if they are whole. */
    @Nullable
    ErrnoException flaw() {
        return flaw;
    }

    /** Brings the copy up to date from a source of the texts, and returns its made-up path. One that fails is discarded. */
    Path update(EntrySource source) {
        copying.lock();
        try {
            List<FileState> now = texts.version();
            if (!now.equals(version)) {
                try (CopyWriter writer = new CopyWriter(Path.of(texts.toString()))) {
                    ErrnoException end = copy(source.pass(Plan.of(false)), writer);
                    lock.run(_ -> mappings.add(path, writer));
                    flaw = end;
                    version = now;
                }
            }
            return path;
        } finally {
            copying.unlock();
        }
    }

    private static @Nullable ErrnoException copy(Entries entries, CopyWriter writer) {
        try {
            writer.addAll(entries);
            return null;
        } catch (ErrnoException failure) {
            if (failure.errno() != LibC.EBADMSG()) {
                throw failure;
            }
            return failure;
        }
    }

    /** Takes all of some entries, and gives them again until {@code owner} is closed. */
    static Entries holdBack(Handle owner, Entries entries) {
        Path name = Path.of("the text before the cursor");
        Mappings held = new Mappings();
        try (CopyWriter writer = new CopyWriter(name)) {
            writer.addAll(entries);
            owner.run(_ -> {
                owner.onClose(held::close);
                held.add(name, writer);
            });
        }
        return new DirectSource(owner, _ -> {}, new Locations.Named(List.of(name)), held, new DateRanges(), false)
                .pass(Plan.of(false));
    }
}

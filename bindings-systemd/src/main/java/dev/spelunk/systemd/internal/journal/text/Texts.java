package dev.spelunk.systemd.internal.journal.text;

import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.raw.LibC;
import dev.spelunk.systemd.internal.journal.input.Content;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The texts of one journal: files, or a stream that can be read once. A copy of them is made when one pass will not do. */
public final class Texts implements AutoCloseable {
    private final String name;
    private final List<Path> files;
    private final @Nullable Content stream;
    private final Spool spool;
    private final Object copying = new Object();
    private boolean taken;
    private boolean copied;

    public Texts(String name, List<Path> files, @Nullable Content stream) {
        this.name = name;
        this.files = files;
        this.stream = stream;
        this.spool = new Spool(name);
    }

    public static boolean isText(Content.Kind kind) {
        return kind == Content.Kind.EXPORT || kind == Content.Kind.JSON;
    }

    List<Path> files() {
        return files;
    }

    boolean isStream() {
        return stream != null;
    }

    /** The copy, which is made of these entries if there is none yet. */
    Spool copy(Supplier<Entries> all) {
        synchronized (copying) {
            if (!copied) {
                spool.addAll(all.get());
                copied = true;
            }
            return spool;
        }
    }

    boolean isCopied() {
        synchronized (copying) {
            return copied;
        }
    }

    /** The entries of each text. What is opened for that is given to {@code opened}, to be closed. */
    List<Entries> open(Consumer<Content> opened, Consumer<ErrnoException> warn) {
        List<Entries> all = new ArrayList<>();
        if (stream != null) {
            synchronized (copying) {
                if (taken) {
                    throw new IllegalStateException(
                            "a stream can be read only once, unless boots() or cursor() has kept a copy of it");
                }
                taken = true;
            }
            all.add(parser(stream, name, warn));
        }
        for (Path file : files) {
            Content content = Content.open(file);
            opened.accept(content);
            all.add(parser(content, file.toString(), warn));
        }
        return all;
    }

    private static Entries parser(Content content, String name, Consumer<ErrnoException> warn) {
        if (content.kind() != Content.Kind.JSON) {
            return new ExportParser(content.bytes(), name);
        }
        try {
            return new JsonEntries(content.bytes(), name, warn);
        } catch (NoClassDefFoundError absent) {
            throw new ErrnoException(
                    "open",
                    name,
                    LibC.ENOTSUP(),
                    "reading JSON needs com.fasterxml.jackson.core:jackson-core; on the module path, also --add-modules com.fasterxml.jackson.core");
        }
    }

    @Override
    public void close() {
        if (stream != null) {
            stream.close();
        }
        spool.close();
    }
}

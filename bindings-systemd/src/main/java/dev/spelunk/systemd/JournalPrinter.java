package dev.spelunk.systemd;

import dev.spelunk.systemd.internal.entry.Field;
import dev.spelunk.systemd.internal.entry.RawEntry;
import dev.spelunk.systemd.internal.print.ExportFormat;
import dev.spelunk.systemd.internal.print.JsonFormat;
import dev.spelunk.systemd.internal.print.Output;
import dev.spelunk.systemd.internal.print.ShortFormat;
import java.io.Flushable;
import java.io.OutputStream;
import java.util.function.Consumer;

/**
 * Prints entries in one of journalctl's formats. It buffers, so {@link #flush()} it; the stream stays the caller's. One
 * thread at a time uses it, and it blocks as its stream does. A failed write is an {@link java.io.UncheckedIOException}.
 */
public final class JournalPrinter implements Flushable {
    /** The formats, named as for journalctl's {@code -o}. */
    public enum Format {
        /** A syslog line in local time. Control characters never reach the terminal. */
        SHORT,
        /** The bytes of the message alone. */
        CAT,
        /** The journal export format, which loses nothing. */
        EXPORT,
        /** An object on each line, with every value in full, as with {@code --all}. */
        JSON
    }

    private final Output out;
    private final Consumer<RawEntry> format;

    /** Creates one that writes to {@code stream}, and never closes it. */
    public JournalPrinter(Format format, OutputStream stream) {
        this.out = new Output(stream);
        this.format = switch (format) {
            case SHORT -> new ShortFormat(out);
            case CAT -> this::message;
            case EXPORT -> new ExportFormat(out);
            case JSON -> new JsonFormat(out);
        };
    }

    /** Prints an entry. {@code SHORT} and {@code CAT} print nothing for one without a message. */
    public void print(JournalEntry entry) {
        format.accept(entry.raw());
    }

    /** Writes what is buffered to the stream, and flushes that. */
    @Override
    public void flush() {
        out.flush();
    }

    private void message(RawEntry entry) {
        Field message = entry.first("MESSAGE");
        if (message != null) {
            out.putValue(message);
            out.put('\n');
        }
    }
}

package dev.spelunk.systemd;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.spelunk.systemd.internal.journal.entry.RawEntry;
import dev.spelunk.systemd.internal.journal.print.CatFormat;
import dev.spelunk.systemd.internal.journal.print.Dates;
import dev.spelunk.systemd.internal.journal.print.ExportFormat;
import dev.spelunk.systemd.internal.journal.print.HeaderText;
import dev.spelunk.systemd.internal.journal.print.JsonFormat;
import dev.spelunk.systemd.internal.journal.print.Look;
import dev.spelunk.systemd.internal.journal.print.Output;
import dev.spelunk.systemd.internal.journal.print.Printable;
import dev.spelunk.systemd.internal.journal.print.ShortFormat;
import dev.spelunk.systemd.internal.journal.print.Timing;
import dev.spelunk.systemd.internal.journal.print.VerboseFormat;
import java.io.Flushable;
import java.io.OutputStream;
import java.nio.file.Path;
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
        JSON,
        /** As {@link #SHORT}, with the weekday, the year and the zone. */
        SHORT_FULL,
        /** As {@link #SHORT}, with the date as in RFC 3339. */
        SHORT_ISO,
        /** As {@link #SHORT_ISO}, to the microsecond. */
        SHORT_ISO_PRECISE,
        /** As {@link #SHORT}, to the microsecond. */
        SHORT_PRECISE,
        /** As {@link #SHORT}, with the seconds since the boot. */
        SHORT_MONOTONIC,
        /** As {@link #SHORT_MONOTONIC}, with the seconds since the line before too. */
        SHORT_DELTA,
        /** As {@link #SHORT}, with the seconds since 1970. */
        SHORT_UNIX,
        /** As {@link #SHORT_FULL}, with the unit in the place of the sender's name. */
        WITH_UNIT,
        /** Every field, on a line of its own. */
        VERBOSE,
        /** As {@link #JSON}, with a line for each value. */
        JSON_PRETTY,
        /** As {@link #JSON}, as server-sent events. */
        JSON_SSE,
        /** As {@link #JSON}, as the text sequence of RFC 7464. */
        JSON_SEQ
    }

    private final Output out;
    private final Consumer<RawEntry> format;

    /** Creates one that writes to {@code stream}, and never closes it. */
    public JournalPrinter(Format format, OutputStream stream) {
        this(format, PrintOptions.defaults(), stream);
    }

    /** The same with options. */
    public JournalPrinter(Format format, PrintOptions options, OutputStream stream) {
        Look look = options.look;
        this.out = new Output(stream);
        this.format = switch (format) {
            case SHORT -> lines(look, Timing.date(Dates.Form.SYSLOG, false, look));
            case SHORT_PRECISE -> lines(look, Timing.date(Dates.Form.SYSLOG, true, look));
            case SHORT_ISO -> lines(look, Timing.date(Dates.Form.ISO, false, look));
            case SHORT_ISO_PRECISE -> lines(look, Timing.date(Dates.Form.ISO, true, look));
            case SHORT_FULL -> lines(look, Timing.date(Dates.Form.FULL, false, look));
            case SHORT_MONOTONIC -> lines(look, Timing.monotonic());
            case SHORT_DELTA -> lines(look, Timing.delta());
            case SHORT_UNIX -> lines(look, Timing.unix());
            case WITH_UNIT -> new ShortFormat(out, look, Timing.date(Dates.Form.FULL, false, look), true);
            case VERBOSE -> new VerboseFormat(out, look);
            case CAT -> new CatFormat(out, look);
            case EXPORT -> new ExportFormat(out, look);
            case JSON -> new JsonFormat(out, look, "", "\n", false);
            case JSON_PRETTY -> new JsonFormat(out, look, "", "\n", true);
            case JSON_SSE -> new JsonFormat(out, look, "data: ", "\n\n", false);
            case JSON_SEQ -> new JsonFormat(out, look, "\036", "\n", false);
        };
    }

    private ShortFormat lines(Look look, Timing timing) {
        return new ShortFormat(out, look, timing, false);
    }

    /** Prints an entry. The short formats and {@code CAT} print nothing for one without a message. */
    public void print(JournalEntry entry) {
        format.accept(entry.raw());
    }

    /**
     * Prints the header of a journal file, which may be compressed, as {@code journalctl --header} does in any format.
     *
     * @throws dev.spelunk.libc.ErrnoException if it cannot be read, or is no journal file
     */
    public void printHeader(Path file) {
        out.put(HeaderText.of(file).getBytes(UTF_8));
    }

    /** Prints how much room a journal takes, as {@code journalctl --disk-usage} does in any format. */
    public void printDiskUsage(Journal journal) {
        out.put("Archived and active journals take up " + Printable.size(journal.diskUsage())
                + " in the file system.\n");
    }

    /** Writes what is buffered to the stream, and flushes that. */
    @Override
    public void flush() {
        out.flush();
    }
}

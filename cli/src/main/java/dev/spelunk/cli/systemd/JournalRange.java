package dev.spelunk.cli.systemd;

import dev.spelunk.cli.Screen;
import dev.spelunk.cli.UsageException;
import dev.spelunk.fun.Criterion;
import dev.spelunk.fun.Seq;
import dev.spelunk.libc.Feed;
import dev.spelunk.systemd.CursorFile;
import dev.spelunk.systemd.Id128;
import dev.spelunk.systemd.Journal;
import dev.spelunk.systemd.JournalEntry;
import dev.spelunk.systemd.JournalQuery;
import dev.spelunk.systemd.Timestamps;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that say where to start and stop, and in which direction. They combine as they do in journalctl. */
final class JournalRange {
    private static final long FOLLOWED_LINES = 10;
    private static final long PAGED_LINES = 1000;

    @Option(
            names = {"-S", "--since"},
            paramLabel = "TIME",
            description =
                    "From a time, such as '2026-03-01 14:05', today, yesterday, -1h, '2 days ago' or @1772370300.")
    @Nullable
    String since;

    @Option(
            names = {"-U", "--until"},
            paramLabel = "TIME",
            description = "Up to a time.")
    @Nullable
    String until;

    @Option(
            names = {"-n", "--lines"},
            arity = "0..1",
            paramLabel = "[+]N",
            parameterConsumer = OptionalValue.LinesValue.class,
            description = "The last N entries, by default 10, or all; with + or from a cursor, the first N.")
    @Nullable
    String lines;

    @Option(
            names = {"-f", "--follow"},
            description = "Show the last 10 entries, and then new ones as they come.")
    boolean follow;

    @Option(names = "--no-tail", description = "Show all entries, also when following.")
    boolean noTail;

    @Option(
            names = {"-e", "--pager-end"},
            description = "Open the pager at the end; implies -n 1000, and -b unless with -m.")
    boolean atEnd;

    @Option(
            names = {"-r", "--reverse"},
            description = "Newest first.")
    boolean reverse;

    @Option(
            names = {"-c", "--cursor"},
            paramLabel = "CURSOR",
            description = "Start at this entry.")
    @Nullable
    String cursor;

    @Option(names = "--after-cursor", paramLabel = "CURSOR", description = "Start after this entry.")
    @Nullable
    String afterCursor;

    @Option(
            names = "--cursor-file",
            paramLabel = "FILE",
            description = "Start after the cursor in this file, if any, and save there that of the last entry printed.")
    @Nullable
    Path cursorPath;

    @Option(names = "--show-cursor", description = "Print the last entry's cursor at the end.")
    boolean showCursor;

    @Option(
            names = "--synchronize-on-exit",
            paramLabel = "BOOL",
            description = "When a signal ends following, first show all that was sent to journald.")
    String synchronizeOnExit = "no";

    private boolean synchronizes;

    private boolean backwards;
    private @Nullable String seen;
    private @Nullable Instant from;
    private @Nullable Instant to;

    void check(boolean sorted, boolean summary) {
        from = time("--since", since);
        to = time("--until", until);
        refuse(from != null && to != null && from.isAfter(to), "--since must not be later than --until");
        refuse(
                Stream.of(since, cursor, afterCursor).filter(Objects::nonNull).count() > 1,
                "give only one of --since, --cursor and --after-cursor");
        synchronizes = Screen.truth(synchronizeOnExit)
                .orElseThrow(() -> new UsageException("--synchronize-on-exit takes yes or no"));
        refuse(follow && reverse, "--follow does not go with --reverse");
        refuse(isOldest() && !summary && (follow || reverse), "--lines=+N does not go with --follow or --reverse");
        refuse(sorted && (follow || cursorPath != null), "--sort does not go with --follow or --cursor-file");
    }

    @Nullable
    CursorFile cursorFile() {
        return cursorPath == null ? null : new CursorFile(cursorPath);
    }

    boolean isBackwards() {
        return backwards;
    }

    /** The journal's entries in this range. With a pattern, a count of last lines turns the direction round. */
    JournalQuery of(Journal journal, boolean greps) {
        backwards = reverse || (greps && !follow && isLast());
        Instant start = backwards ? to : from;
        Instant stop = backwards ? from : to;
        JournalQuery all = backwards ? journal.entriesBackwards() : journal.entries();
        JournalQuery query = stop == null ? all : all.stopAfter(stop);
        if (cursor != null) {
            return query.startAt(cursor);
        }
        CursorFile file = cursorFile();
        seen = afterCursor != null || file == null ? afterCursor : file.read().orElse(null);
        if (seen != null) {
            return query.after(seen);
        } else if (isLast() && !backwards) {
            return (start == null ? query : query.where(Criterion.field("time").atLeast(start))).startAtLast(count());
        }
        return start == null ? query : query.startAt(start);
    }

    /** Following starts within the latest boot, unless it is told where. Unlike journalctl's, it goes on into later ones. */
    JournalQuery withinBoot(JournalQuery query, Journal journal, Supplier<Optional<Id128>> latest) {
        if (hasCursor() || from != null || count() == 0) {
            return query;
        }
        // Taken first, so that an entry that arrives during the search is not lost.
        Optional<JournalQuery> atEnd = journal.entriesBackwards().first().map(newest -> query.after(newest.cursor()));
        return latest.get()
                .flatMap(boot -> query.ofBoot(boot).first())
                .map(first -> query.startAt(first.cursor()))
                .or(() -> atEnd)
                .orElse(query);
    }

    /** Where a reading stands that has come to no entry: where it started, or with {@code -n 0} at the end. That is saved. */
    Optional<String> restingPlace(JournalQuery query, boolean indexed) {
        CursorFile file = cursorFile();
        if (hasCursor() || count() != 0 || !indexed || (file == null && !showCursor)) {
            return Optional.ofNullable(seen);
        }
        Optional<String> last =
                (backwards || isOldest() ? query : query.startAtLast(1)).first().map(JournalEntry::cursor);
        if (file != null) {
            last.ifPresent(file::write);
        }
        return last;
    }

    boolean hasCursor() {
        return cursor != null || seen != null;
    }

    boolean hasTimes() {
        return from != null || to != null;
    }

    /** Whether the entries are just those that the query gives, and no cursor has to be saved. */
    boolean isAllOfQuery() {
        return !follow && cursorPath == null && (count() == Long.MAX_VALUE || (isLast() && !backwards && !hasCursor()));
    }

    /** The entries of a feed. {@code idle} runs before each wait, and {@code synchronize} at the end if that was asked for. */
    <T> Seq<T> follow(Supplier<Feed<T>> feed, Runnable idle, Runnable synchronize) {
        return Seq.<Follow<T>, T>using(
                () -> new Follow<>(feed.get(), idle, synchronizes ? synchronize : null), Follow::next, Follow::close);
    }

    /** A query counts off the last lines itself, but more may come. A text, which may be cut off, is read {@code toTheEnd}. */
    Seq<JournalEntry> limit(Seq<JournalEntry> entries, boolean toTheEnd) {
        return follow || (countsItself() && toTheEnd) ? entries : entries.take(count());
    }

    /** Whether the query starts so many entries before the end, and so needs no limit. */
    boolean countsItself() {
        return follow || (isLast() && !backwards && !hasCursor());
    }

    long count() {
        if (noTail || "all".equals(lines)) {
            return Long.MAX_VALUE;
        }
        return lines != null
                ? Long.parseLong(lines)
                : atEnd ? PAGED_LINES : follow && since == null ? FOLLOWED_LINES : Long.MAX_VALUE;
    }

    boolean isOldest() {
        return !noTail && lines != null && lines.startsWith("+");
    }

    /** Whether a count of entries from the end was asked for. */
    boolean isLast() {
        return count() < Long.MAX_VALUE && !isOldest();
    }

    private static @Nullable Instant time(String flag, @Nullable String text) {
        try {
            return text == null ? null : Timestamps.parse(text);
        } catch (IllegalArgumentException e) {
            throw new UsageException(flag + ": " + e.getMessage());
        }
    }

    private static void refuse(boolean wrong, String message) {
        if (wrong) {
            throw new UsageException(message);
        }
    }
}

package dev.spelunk.cli.systemd;

import dev.spelunk.cli.UsageException;
import dev.spelunk.fun.Seq;
import dev.spelunk.libc.Feed;
import dev.spelunk.systemd.CursorFile;
import dev.spelunk.systemd.Journal;
import dev.spelunk.systemd.JournalEntry;
import dev.spelunk.systemd.JournalQuery;
import dev.spelunk.systemd.Timestamps;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that say where to start and stop, and in which direction. They combine as they do in journalctl. */
final class JournalRange {
    private static final long FOLLOWED_LINES = 10;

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
            paramLabel = "N",
            parameterConsumer = OptionalValue.LinesValue.class,
            description = "The last N entries, by default 10, or all; from --since or a cursor, the first N.")
    @Nullable
    String lines;

    @Option(
            names = {"-f", "--follow"},
            description = "Show the last 10 entries, and then new ones as they come.")
    boolean follow;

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

    private @Nullable Instant from;
    private @Nullable Instant to;

    void check(boolean sorted) {
        from = time("--since", since);
        to = time("--until", until);
        refuse(from != null && to != null && from.isAfter(to), "--since must not be later than --until");
        refuse(
                Stream.of(since, cursor, afterCursor).filter(Objects::nonNull).count() > 1,
                "give only one of --since, --cursor and --after-cursor");
        refuse(follow && reverse, "--follow does not go with --reverse");
        refuse(sorted && (follow || cursorPath != null), "--sort does not go with --follow or --cursor-file");
    }

    @Nullable
    CursorFile cursorFile() {
        return cursorPath == null ? null : new CursorFile(cursorPath);
    }

    /** The journal's entries in this range. With a pattern, a count of lines turns the direction round. */
    JournalQuery of(Journal journal, boolean greps) {
        boolean backwards = reverse || (greps && !follow && count() < Long.MAX_VALUE);
        Instant start = backwards ? to : from;
        Instant stop = backwards ? from : to;
        JournalQuery all = backwards ? journal.entriesBackwards() : journal.entries();
        JournalQuery query = stop == null ? all : all.stopAfter(stop);
        if (cursor != null) {
            return query.startAt(cursor);
        }
        CursorFile file = cursorFile();
        String seen =
                afterCursor != null || file == null ? afterCursor : file.read().orElse(null);
        if (seen != null) {
            return query.after(seen);
        } else if (start != null) {
            return query.startAt(start);
        }
        return backwards || count() == Long.MAX_VALUE ? query : query.startAtLast(count());
    }

    /** Runs the query. While following, {@code idle} runs before each wait. */
    Seq<JournalEntry> read(JournalQuery query, Runnable idle) {
        if (!follow) {
            return query.take(count());
        }
        return Seq.<Feed<JournalEntry>, JournalEntry>using(query::feed, feed -> next(feed, idle), _ -> {});
    }

    private static @Nullable JournalEntry next(Feed<JournalEntry> feed, Runnable idle) {
        Optional<JournalEntry> ready = feed.next(Duration.ZERO);
        if (ready.isPresent() || !feed.isOpen()) {
            return ready.orElse(null);
        }
        idle.run();
        return feed.seq().first().orElse(null);
    }

    private long count() {
        if (lines == null) {
            return follow ? FOLLOWED_LINES : Long.MAX_VALUE;
        }
        return lines.equals("all") ? Long.MAX_VALUE : Long.parseLong(lines);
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

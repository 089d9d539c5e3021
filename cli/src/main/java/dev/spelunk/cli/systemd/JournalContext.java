package dev.spelunk.cli.systemd;

import static java.util.Objects.requireNonNullElse;

import dev.spelunk.cli.UsageException;
import dev.spelunk.fun.Seq;
import dev.spelunk.systemd.ContextEntry;
import java.util.stream.Gatherer;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that ask for the entries around each match, as grep's do. */
final class JournalContext {
    @Option(
            names = "-B",
            paramLabel = "N",
            description =
                    "Also show N entries before each match of -g and -w, out of those that the other flags select.")
    @Nullable
    Integer before;

    @Option(names = "-A", paramLabel = "N", description = "The same after each match.")
    @Nullable
    Integer after;

    @Option(names = "-C", paramLabel = "N", description = "The same on both sides.")
    @Nullable
    Integer both;

    boolean isAsked() {
        return before != null || after != null || both != null;
    }

    int before() {
        return before != null ? before : requireNonNullElse(both, 0);
    }

    int after() {
        return after != null ? after : requireNonNullElse(both, 0);
    }

    void check(boolean searches, boolean rearranges) {
        if (isAsked() && !searches) {
            throw new UsageException("-A, -B and -C show what is around a match: give -g or -w");
        } else if (isAsked() && rearranges) {
            throw new UsageException(
                    "-A, -B and -C go only with entries in their own order, and not with --sort, --count-by or a summary");
        }
    }

    /** Ends after so many matches, and the entries that trail the last of them. */
    Seq<ContextEntry> limit(Seq<ContextEntry> entries, long matches, boolean backwards) {
        if (matches == 0) {
            return Seq.of();
        }
        // How many matches may still come, and after those how many entries.
        return entries.gather(Gatherer.<ContextEntry, long[], ContextEntry>ofSequential(
                () -> new long[] {matches, backwards ? before() : after()}, (left, entry, downstream) -> {
                    if (left[0] == 0) {
                        left[1]--;
                    } else if (entry.isMatch()) {
                        left[0]--;
                    }
                    return downstream.push(entry) && (left[0] > 0 || left[1] > 0);
                }));
    }
}

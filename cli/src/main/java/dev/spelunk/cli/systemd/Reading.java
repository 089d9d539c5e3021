package dev.spelunk.cli.systemd;

import dev.spelunk.cli.Output;
import dev.spelunk.cli.listing.Layout;
import dev.spelunk.cli.listing.Listing;
import dev.spelunk.fun.Criterion;
import dev.spelunk.fun.Query;
import dev.spelunk.fun.Seq;
import dev.spelunk.libc.Feed;
import dev.spelunk.systemd.Boot;
import dev.spelunk.systemd.ContextEntry;
import dev.spelunk.systemd.Id128;
import dev.spelunk.systemd.Journal;
import dev.spelunk.systemd.JournalEntry;
import dev.spelunk.systemd.JournalQuery;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** One run of the journal command that shows entries, or counts them. */
final class Reading {
    /** A format, and whether it is printed as any listing is, and not as by journalctl. */
    record Form(String name, boolean listed) {}

    private final JournalFilter filter;
    private final JournalRange range;
    private final JournalContext context;
    private final JournalLook look;
    private final JournalPlace place;
    private final Listing listing;
    private final Journal journal;
    private final Form form;
    private final Output out;
    private final @Nullable Pattern grep;
    private final boolean chatty;

    Reading(JournalCommand flags, Journal journal, Form form, Output out) {
        this.filter = flags.filter;
        this.range = flags.range;
        this.context = flags.context;
        this.look = flags.look;
        this.place = flags.place;
        this.listing = flags.listing;
        this.journal = journal;
        this.form = form;
        this.out = out;
        this.grep = filter.pattern();
        this.chatty = !look.quiet && (JournalLook.isShort(form.name) || form.name.equals("verbose"));
        range.follow &= journal.canGrow() && !place.isStream();
    }

    void print(Layout usual) {
        JournalQuery filtered = filter.apply(range.of(journal, grep != null && !context.isAsked()), journal, place);
        filtered = form.listed ? filter.excluding(filtered) : filtered;
        if (listing.explained(grepped(filtered), out)) {
            return;
        }
        JournalQuery base = context.isAsked() ? filtered : (JournalQuery) listing.narrow(filtered);
        if (range.follow && !filter.hasBoot() && !place.merge && !context.isAsked()) {
            base = range.withinBoot(base, journal, () -> filter.latestBoot(journal, place));
        }
        boolean marks = chatty && !place.merge;
        Transcript transcript = new Transcript(
                look,
                form.listed ? null : look.printer(form.name, grep, out),
                marks,
                JournalLook.isShort(form.name) ? filter.excluded() : _ -> false,
                range.cursorFile(),
                out);
        boolean live = range.follow || place.isStream();
        Layout layout = live && (listing.isCounting() || !listing.isSorted()) ? usual.live() : usual;
        place.onIdle(transcript::settle);
        if (live && !form.listed) {
            Output.onExit(() -> {
                transcript.stop();
                if (range.follow) {
                    showCursor(transcript.cursor());
                }
            });
        }
        try {
            Seq<JournalEntry> entries =
                    context.isAsked() ? withContext(base, transcript) : entries(base, marks, transcript);
            if (listing.isCounting()) {
                boolean whole = journal.isIndexed() && range.isAllOfQuery();
                listing.count(
                        entries.tap(transcript::add), whole ? new IndexCounter(grepped(base)) : null, layout, out);
                return;
            } else if (form.listed) {
                listing.print(listing.arrange(entries, List.of()).tap(transcript::add), form.name, layout, out);
            } else {
                listing.arrange(entries, List.of()).forEach(transcript::add);
                conclude(base, transcript);
            }
        } finally {
            transcript.settle();
        }
        if (transcript.count() == 0 && grep != null) {
            out.fail("no message matches the pattern");
        }
    }

    /**
     * journalctl marks the boots, and moves its cursor, as it goes through the entries that it then searches. Where the
     * same can be told from the list of boots, the indexes do the search.
     */
    private Seq<JournalEntry> entries(JournalQuery base, boolean marks, Transcript transcript) {
        if (grep == null) {
            Seq<JournalEntry> all = range.limit(read(base, transcript), !journal.isIndexed());
            return range.follow || place.isStream() || listing.limit() < Long.MAX_VALUE ? all : ReadAhead.of(all);
        }
        boolean oneByOne = range.follow || range.showCursor || !journal.isIndexed();
        if (!oneByOne && marks && !filter.hasBoot() && !listing.isSorted()) {
            List<Boot> boots = journal.boots();
            oneByOne = overlap(boots) || range.hasCursor();
            if (!oneByOne && boots.size() > 1) {
                transcript.expect(passedBoots(boots, base));
            }
        }
        if (!oneByOne) {
            return range.limit(grepped(base), false);
        }
        Seq<JournalEntry> all = read(base, transcript);
        return range.limit(
                Query.of(listing.isSorted() ? all : all.tap(transcript::pass))
                        .where(Criterion.field("MESSAGE").matches(grep.pattern())),
                false);
    }

    private Seq<JournalEntry> read(JournalQuery query, Transcript transcript) {
        return range.follow ? follow(query::feed, transcript) : query;
    }

    private <T> Seq<T> follow(Supplier<Feed<T>> feed, Transcript transcript) {
        return range.follow(feed, transcript::settle, () -> place.synchronize(out));
    }

    /** The matches of {@code -g} and {@code -w} with their neighbours. {@code -n} counts the matches. */
    private Seq<JournalEntry> withContext(JournalQuery selected, Transcript transcript) {
        Criterion sought = Criterion.allOf(
                grepped((JournalQuery) listing.narrow(journal.entries())).conditions());
        Seq<ContextEntry> entries = range.follow
                ? follow(() -> selected.feedAround(sought, context.before(), context.after()), transcript)
                : JournalFilter.asUsage(() -> selected.around(sought, context.before(), context.after()));
        return (range.countsItself() ? entries : context.limit(entries, range.count(), range.isBackwards()))
                .tap(each -> {
                    if (each.followsGap() && JournalLook.isShort(form.name) && !form.listed) {
                        transcript.markGap();
                    }
                })
                .map(ContextEntry::entry);
    }

    private JournalQuery grepped(JournalQuery query) {
        return grep == null ? query : query.where(Criterion.field("MESSAGE").matches(grep.pattern()));
    }

    private static boolean overlap(List<Boot> boots) {
        return IntStream.range(1, boots.size())
                .anyMatch(i -> boots.get(i).first().isBefore(boots.get(i - 1).last()));
    }

    private List<Id128> passedBoots(List<Boot> boots, JournalQuery base) {
        Set<String> passed = filter.narrows() || range.hasTimes() || listing.narrows()
                ? base.countByValue("_BOOT_ID").keySet()
                : null;
        return (range.isBackwards() ? boots.reversed() : boots)
                .stream()
                        .map(Boot::id)
                        .filter(id -> passed == null || passed.contains(id.toString()))
                        .toList();
    }

    private void conclude(JournalQuery base, Transcript transcript) {
        if (transcript.count() < Math.min(range.count(), listing.limit())) {
            transcript.passTheRest();
        }
        transcript.settle();
        if (transcript.count() == 0 && chatty) {
            out.println("-- No entries --");
        }
        if (!range.follow) {
            showCursor(transcript.cursor().or(() -> range.restingPlace(base, journal.isIndexed())));
        }
    }

    private void showCursor(Optional<String> cursor) {
        if (range.showCursor && cursor.isPresent() && !out.isBroken()) {
            out.println("-- cursor: " + cursor.get());
            out.flush();
        }
    }
}

package dev.spelunk.systemd;

import static java.util.Objects.requireNonNull;

import dev.spelunk.fun.Bytes;
import dev.spelunk.fun.Criterion;
import dev.spelunk.fun.Query;
import dev.spelunk.fun.Row;
import dev.spelunk.fun.RowField;
import dev.spelunk.fun.Seq;
import dev.spelunk.fun.Source;
import dev.spelunk.fun.internal.query.Selection;
import dev.spelunk.fun.internal.query.Where;
import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.Feed;
import dev.spelunk.libc.internal.own.Scoped;
import dev.spelunk.libc.raw.LibC;
import dev.spelunk.systemd.internal.Calls;
import dev.spelunk.systemd.internal.journal.entry.Entries;
import dev.spelunk.systemd.internal.journal.entry.FieldNames;
import dev.spelunk.systemd.internal.journal.entry.MessagePattern;
import dev.spelunk.systemd.internal.journal.entry.RawEntry;
import dev.spelunk.systemd.internal.journal.open.Follower;
import dev.spelunk.systemd.internal.journal.open.Locations;
import dev.spelunk.systemd.internal.journal.open.Store;
import dev.spelunk.systemd.internal.journal.plan.Plan;
import dev.spelunk.systemd.internal.journal.plan.Start;
import dev.spelunk.systemd.internal.journal.source.Counts;
import dev.spelunk.systemd.internal.journal.source.EntrySource;
import dev.spelunk.systemd.internal.journal.source.Pass;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Collections;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SequencedMap;
import java.util.Set;
import java.util.SortedMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Gatherer;
import org.jspecify.annotations.Nullable;

/**
 * The entries of a {@link Journal}. It is immutable, so any threads may share it, and it needs no closing. Each run reads
 * the journal afresh, and so needs that to be open. Only {@code follow} and {@link #feed()} wait for entries.
 *
 * <p>The entries have one order, whatever the query and the direction. {@link #where} gives the journal's indexes what
 * they can evaluate: any test of a field against a constant but {@code !=}, and trees of {@code and} and {@code or}. The
 * result is always that of plain filtering.
 *
 * <p>A query has one starting place: of {@link #after}, {@code startAt} and {@link #startAtLast}, the latest counts.
 */
public final class JournalQuery implements Query<JournalEntry> {

    private static final int HELD = 10_000;

    private final Store store;
    private final Plan plan;
    private final Where clauses;
    private final @Nullable Consumer<JournalEntry> tap;

    JournalQuery(Store store, Plan plan) {
        this(store, plan, new Where(JournalFields.SCHEMA), null);
    }

    private JournalQuery(Store store, Plan plan, Where clauses, @Nullable Consumer<JournalEntry> tap) {
        this.store = store;
        this.plan = plan;
        this.clauses = clauses;
        this.tap = tap;
    }

    @Override
    public JournalQuery where(String expression, @Nullable Object... arguments) {
        return new JournalQuery(store, plan, clauses.and(expression, arguments), tap);
    }

    @Override
    public JournalQuery where(Criterion condition) {
        return new JournalQuery(store, plan, clauses.and(condition), tap);
    }

    @Override
    public List<Criterion> conditions() {
        return clauses.forRun().conditions();
    }

    @Override
    public List<Criterion> indexedConditions() {
        return store.hasFiles() ? conditions().stream().filter(Plan::isIndexed).toList() : List.of();
    }

    /** As for any query. The starting and stopping places are not conditions, and do not carry over. */
    @Override
    public Query<JournalEntry> over(Seq<JournalEntry> rows) {
        return clauses.over(tapped(rows));
    }

    /**
     * The entries from and about these system units, as journalctl's {@code --unit} picks them. A name without a type
     * means a service, and a shell pattern also stands for units that first log later.
     */
    public JournalQuery ofUnits(String... units) {
        return ofUnits(List.of(units), List.of());
    }

    /** As {@link #ofUnits}, for the units of this user's own manager. */
    public JournalQuery ofUserUnits(String... units) {
        return ofUnits(List.of(), List.of(units));
    }

    /** The entries of any of these system units, and of any of these user units. */
    public JournalQuery ofUnits(List<String> system, List<String> user) {
        boolean local = store.location() instanceof Locations.Local place && !place.isForeign();
        return where(UnitFilter.of(system, user, local));
    }

    /** The entries of one boot. */
    public JournalQuery ofBoot(Id128 boot) {
        return where(Criterion.field("_BOOT_ID").equalTo(boot.toString()));
    }

    /** The entries of one run of a unit. */
    public JournalQuery ofInvocation(Id128 invocation) {
        return where(Invocations.of(invocation));
    }

    /** The runs that these entries belong to, in the order of their first entries. Pick one unit with {@link #ofUnits} first. */
    public List<Invocation> invocations() {
        return Invocations.in(this);
    }

    /** One of {@link #invocations()}, named as a {@linkplain Journal#boot(String) boot} is: {@code "0"} is the latest. */
    public Optional<Invocation> invocation(String name) {
        return Offsets.pick(name, invocations(), Invocation::id);
    }

    /**
     * The entries that journalctl's positional arguments pick. Each is {@code FIELD=value}, or the absolute path of a program
     * or a device of this machine. Every field has to match, by any of its values, and {@code +} separates alternatives.
     *
     * @throws IllegalArgumentException for any other word
     * @throws java.io.UncheckedIOException if a path leads nowhere
     */
    public JournalQuery matching(String... matches) {
        return matching(Arrays.stream(matches).map(Bytes::of).toList());
    }

    /** As {@link #matching(String...)}, for values that may not be text. */
    public JournalQuery matching(List<Bytes> matches) {
        return where(MatchWords.of(matches));
    }

    /**
     * Resumes with the entry that follows a saved {@link JournalEntry#cursor()} in the direction of reading. None is
     * repeated or lost, also if the saved one has been rotated away or does not pass this query. A malformed cursor is an
     * {@link ErrnoException} when the query runs.
     *
     * <p>If its entry is gone, {@link Journal#onWarning} hears of that. The entries of a file that cannot be told to lie
     * before the cursor then come again, rather than be lost.
     */
    public JournalQuery after(String cursor) {
        return startingAt(new Start.AtCursor(requireNonNull(cursor), false));
    }

    /** As {@link #after}, but with the named entry itself. */
    public JournalQuery startAt(String cursor) {
        return startingAt(new Start.AtCursor(requireNonNull(cursor), true));
    }

    /**
     * Starts where a search for this time lands, as journalctl's {@code --since} does. That is quick in a journal of any
     * size, but trusts the clock: where it has stepped back, only {@code where("time >= ?", time)} is exact.
     */
    public JournalQuery startAt(Instant time) {
        long micros = plan.backwards() ? Calls.micros(time) : Calls.microsUp(time);
        return startingAt(new Start.Time(micros));
    }

    /** Ends at the first entry that is dated beyond this time in the direction of reading, as {@code --until} does. */
    public JournalQuery stopAfter(Instant time) {
        return with(plan.stoppingAfter(Calls.micros(time)));
    }

    /**
     * Starts {@code count} entries before the end, counting those that pass the whole query. With 0, {@link #follow()}
     * yields just the entries that come later.
     *
     * @throws IllegalStateException if this query reads backwards
     */
    public JournalQuery startAtLast(long count) {
        requireForwards("startAtLast");
        if (count < 0) {
            throw new IllegalArgumentException("a count cannot be negative: " + count);
        }
        return startingAt(new Start.Last(count));
    }

    /**
     * Rows of just these fields, each given as {@code NAME} or {@code alias=NAME}. Only they, and those that the query
     * tests, are copied out of the journal. A field that an entry lacks is null.
     */
    @Override
    public Seq<Row> select(String... fields) {
        Selection selection = new Selection(fields);
        for (String field : selection.fields()) {
            if (!field.matches("time|pattern|__(CURSOR|(REALTIME|MONOTONIC)_TIMESTAMP)")) {
                FieldNames.require(field);
            }
        }
        return with(plan.copying(selection.fields())).map(selection::of);
    }

    @Override
    public JournalQuery tapSource(Consumer<? super JournalEntry> action) {
        requireNonNull(action);
        return new JournalQuery(store, plan, clauses, tap == null ? action::accept : tap.andThen(action));
    }

    /**
     * How many of these entries have each value of a stored field, the greatest count first. An entry without the field
     * is not counted, and one with several values counts for each. Where the indexes can evaluate the whole query, the
     * files' own counts and lists answer, and no entry is read.
     */
    public SequencedMap<String, Long> countByValue(String field) {
        Map<String, Long> counts = new HashMap<>();
        counts(field).forEach((value, count) -> counts.merge(value.toString(), count, Long::sum));
        return greatestFirst(counts);
    }

    /** As {@link #countByValue}, with the values exactly. */
    public SequencedMap<Bytes, Long> countByValueBytes(String field) {
        return greatestFirst(counts(field));
    }

    /** How many of these entries lack a stored field, and so are in no count of {@link #countByValue}. The indexes answer as there. */
    public long countWithout(String field) {
        return counts(new Counts.Without(FieldNames.require(field), new AtomicLong()), Set.of(field))
                .count()
                .get();
    }

    /** These entries by their {@linkplain JournalEntry#pattern() patterns}, as {@link PatternCount#collector()} counts them. */
    public List<PatternCount> countByPattern() {
        PatternTable table = new PatternTable();
        with(plan.copying(Set.of(MessagePattern.FIELD))).forEach(table::add);
        return table.counts();
    }

    /** How many of these entries are dated in each stretch of time, counted from 1970 in UTC. */
    public SortedMap<Instant, Long> countByTime(Duration stretch) {
        return countByTime(stretch, Instant.EPOCH);
    }

    /**
     * How many of these entries are dated in each stretch of time, under its start. Empty stretches are left out.
     *
     * @param stretch a whole number of microseconds
     * @param origin the start of any one stretch, such as a local midnight, from 1970 on
     */
    public SortedMap<Instant, Long> countByTime(Duration stretch, Instant origin) {
        long micros = Calls.microsUp(stretch);
        if (micros == 0 || !Calls.duration(micros).equals(stretch)) {
            throw new IllegalArgumentException("a stretch is a whole number of microseconds above 0, not " + stretch);
        } else if (origin.isBefore(Instant.EPOCH)) {
            throw new IllegalArgumentException("the origin cannot be before 1970: " + origin);
        }
        return counts(new Counts.ByTime(Calls.micros(origin), micros), Set.of()).counts();
    }

    private Map<Bytes, Long> counts(String field) {
        return counts(new Counts.ByValue(FieldNames.require(field), new HashMap<>()), Set.of(field))
                .counts();
    }

    private <T extends Counts> T counts(T counts, Set<String> fields) {
        JournalQuery run = with(plan.copying(fields)).forRun();
        return store.ask(source -> {
            Pass rest = store.checkStart(source.count(run.placed(source), counts), run.plan);
            run.passing(rest).forEach(entry -> counts.add(entry.raw()));
            return counts;
        });
    }

    private static <K extends Comparable<K>> SequencedMap<K, Long> greatestFirst(Map<K, Long> counts) {
        SequencedMap<K, Long> sorted = new LinkedHashMap<>();
        counts.entrySet().stream()
                .sorted(Map.Entry.<K, Long>comparingByValue().reversed().thenComparing(Map.Entry.comparingByKey()))
                .forEachOrdered(each -> sorted.put(each.getKey(), each.getValue()));
        return Collections.unmodifiableSequencedMap(sorted);
    }

    /**
     * The entries that are there, and then new ones as they come, across rotation, until the journal is closed. It waits
     * as a {@link Feed} does, and each run releases what it opened.
     *
     * @throws IllegalStateException if this query reads backwards
     */
    public Seq<JournalEntry> follow() {
        return following(Feed::seq);
    }

    /** As {@link #follow()}, and also ends when no entry has come for {@code idleTimeout}. */
    public Seq<JournalEntry> follow(Duration idleTimeout) {
        requireNonNull(idleTimeout);
        return following(feed -> feed.seq(idleTimeout));
    }

    /**
     * What {@link #follow()} yields, as a feed: to wait with a timeout for each entry, or on other feeds too. Its
     * starting place and its {@code now()} are fixed now. It holds descriptors until it is closed, or the journal is.
     */
    public Feed<JournalEntry> feed() {
        requireForwards("feed");
        JournalQuery run = forRun();
        return run.feed(run::placed);
    }

    private Feed<JournalEntry> feed(Function<EntrySource, Plan> planning) {
        Follower follower = new Follower(store, planning);
        Seq<JournalEntry> passing = passing(follower::poll);
        return Feed.of(follower.ready(), () -> passing.first().orElse(null), follower::patience)
                .onClose(follower::close)
                .withFieldsOf(this);
    }

    /**
     * The entries of this query that pass a condition, each with its neighbours in this query, as grep's {@code -B} and {@code
     * -A} give them. An entry comes once, also where stretches overlap. The indexes find the matches, so little else is read.
     * {@link #startAtLast} counts the matches here.
     *
     * @param before how many older entries come with each match, up to 100,000, in either direction of reading
     * @param after how many newer ones do
     */
    public Seq<ContextEntry> around(Criterion condition, int before, int after) {
        Where wanted = searchFor(condition, before, after);
        return store.seq(source -> Seq.<ContextSearch, ContextEntry>using(
                () -> forRun().search(
                                source,
                                wanted.forRun(),
                                plan.backwards() ? after : before,
                                plan.backwards() ? before : after),
                ContextSearch::next,
                ContextSearch::close));
    }

    /** As {@link #around}, and then the later matches and their neighbours as they come. It is a feed as {@link #feed()} is. */
    public Feed<ContextEntry> feedAround(Criterion condition, int before, int after) {
        requireForwards("feedAround");
        Where wanted = searchFor(condition, before, after).forRun();
        Context context = new Context(wanted, before, after);
        JournalQuery run = forRun();
        return run.feed(source -> run.placed(source, wanted, context))
                .gather(Gatherer.ofSequential((_, entry, downstream) -> {
                    context.add(entry);
                    for (ContextEntry next = context.poll(); next != null; next = context.poll()) {
                        downstream.push(next);
                    }
                    return true;
                }));
    }

    private static Where searchFor(Criterion condition, int before, int after) {
        if (Math.min(before, after) < 0 || Math.max(before, after) > Context.MOST) {
            throw new IllegalArgumentException("a match has from 0 to " + Context.MOST + " neighbours on each side");
        }
        return new Where(JournalFields.SCHEMA).and(condition);
    }

    private ContextSearch search(EntrySource source, Where wanted, int leading, int trailing) {
        Context context = new Context(wanted, leading, trailing);
        Plan from = placed(source, wanted, context);
        Seq<JournalEntry> entries = passing(store.checkStart(source.pass(from), from));
        JournalQuery matches = narrowedTo(wanted).startingAt(from.start());
        return new ContextSearch(
                context,
                entries,
                store.hasFiles() ? store.seq(other -> matches.passing(other.pass(matches.plan))) : null,
                (match, known) -> {
                    Start.AtCursor at = new Start.AtCursor(match.cursor(), true);
                    known.jump(before(source, at));
                    return passing(source.pass(plan.startingAt(at)));
                });
    }

    /** This run, narrowed to the matches of a search. */
    private JournalQuery narrowedTo(Where wanted) {
        return new JournalQuery(store, plan, clauses.and(Criterion.allOf(wanted.conditions())), null).forRun();
    }

    private JournalQuery startingAt(Start start) {
        return with(plan.startingAt(start));
    }

    /** The plan of a search. If that starts among the last matches, the context is told what lies before them. */
    private Plan placed(EntrySource source, Where wanted, Context context) {
        Start start = narrowedTo(wanted).placed(source).start();
        if (plan.start() instanceof Start.Last && start instanceof Start.AtCursor at) {
            context.jump(before(source, at));
        }
        return plan.startingAt(start);
    }

    /** The entries that a pass from this start would have behind it, the nearest first. */
    private Seq<JournalEntry> before(EntrySource source, Start.AtCursor start) {
        Plan back = Plan.of(!plan.backwards())
                .startingAt(new Start.AtCursor(start.cursor(), !start.included()))
                .narrowed(clauses.conditions());
        return () -> {
            Pass earlier = source.pass(back);
            return passing(() -> nextOrNone(earlier)).open();
        };
    }

    private Seq<JournalEntry> following(Function<Feed<JournalEntry>, Seq<JournalEntry>> waiting) {
        requireForwards("follow");
        return Scoped.seq(this::feed, waiting, Feed::close);
    }

    /** This query for one run that starts now: {@code now()} is fixed, and the plan has the conditions. */
    private JournalQuery forRun() {
        Where current = clauses.forRun();
        return new JournalQuery(store, plan.narrowed(current.conditions()), current, tap);
    }

    @Override
    public Source<JournalEntry> open() {
        return forRun().entries().open();
    }

    @Override
    public boolean forEachWhile(Predicate<? super JournalEntry> sink) {
        return forRun().entries().forEachWhile(sink);
    }

    @Override
    public String explain() {
        JournalQuery run = forRun();
        return clauses.explain(
                store.ask(source -> source.describe(store.hasFiles() ? run.placed(source) : run.plan)),
                run.indexedConditions());
    }

    /** The fields that systemd documents for most entries. An entry may lack them, and have any others. */
    @Override
    public List<RowField> fields() {
        return JournalFields.SCHEMA.fields();
    }

    @Override
    public List<String> warnings() {
        return clauses.warnings();
    }

    @Override
    public List<String> fixedFields() {
        return List.of();
    }

    private Seq<JournalEntry> entries() {
        store.requireOpen();
        if (plan.start() instanceof Start.Last(long count) && count <= HELD && !store.hasFiles()) {
            return lastOfText((int) count);
        }
        return store.seq(source -> passing(store.checkStart(source.pass(placed(source)), plan)));
    }

    /** One pass finds them, with no copy on disk. If that ends in an error, so do they. */
    private Seq<JournalEntry> lastOfText(int count) {
        return () -> {
            Deque<JournalEntry> last = new ArrayDeque<>();
            Seq<JournalEntry> end = Seq.of();
            try {
                startingAt(new Start.Edge()).entries().forEach(entry -> {
                    last.add(entry);
                    if (last.size() > count) {
                        last.removeFirst();
                    }
                });
            } catch (ErrnoException failure) {
                end = () -> {
                    throw failure;
                };
            }
            return Seq.from(last).concat(end).open();
        };
    }

    /** The plan, with a start that is counted from the end turned into a cursor. */
    private Plan placed(EntrySource source) {
        if (!(plan.start() instanceof Start.Last(long count))) {
            return plan;
        }
        Plan back = Plan.of(true).copying(Set.of());
        // Taken first, so that an entry that arrives during the search is not lost.
        RawEntry newest = nextOrNone(source.pass(back));
        Start end = newest == null ? new Start.Edge() : new Start.AtCursor(newest.cursor(), false);
        long until = plan.until().last();
        Plan search = until == Long.MAX_VALUE ? back : back.startingAt(new Start.Time(until));
        Pass earlier = source.pass(search.narrowed(clauses.conditions()));
        JournalEntry first =
                passing(() -> nextOrNone(earlier)).take(count).last().orElse(null);
        return plan.startingAt(first == null ? end : new Start.AtCursor(first.cursor(), true));
    }

    /** A text that is cut off ends a search in silence, since the pass that comes after it meets the same error. */
    private static @Nullable RawEntry nextOrNone(Pass search) {
        try {
            return search.next();
        } catch (ErrnoException failure) {
            if (failure.errno() != LibC.EBADMSG()) {
                throw failure;
            }
            return null;
        }
    }

    /** Those that pass, of the entries that come before a null. */
    private Seq<JournalEntry> passing(Entries entries) {
        return clauses.filter(
                tapped(Seq.<Entries, JournalEntry>using(() -> entries, each -> wrap(each.next()), _ -> {})));
    }

    private Seq<JournalEntry> tapped(Seq<JournalEntry> entries) {
        return tap == null ? entries : entries.tap(tap);
    }

    private static @Nullable JournalEntry wrap(@Nullable RawEntry raw) {
        return raw == null ? null : new JournalEntry(raw);
    }

    private JournalQuery with(Plan other) {
        return new JournalQuery(store, other, clauses, tap);
    }

    private void requireForwards(String method) {
        if (plan.backwards()) {
            throw new IllegalStateException(method + " needs entries(), not entriesBackwards()");
        }
    }
}

package dev.spelunk.cli.systemd;

import static dev.spelunk.fun.Criterion.field;

import dev.spelunk.cli.Output;
import dev.spelunk.cli.Screen;
import dev.spelunk.cli.UsageException;
import dev.spelunk.fun.Bytes;
import dev.spelunk.systemd.Boot;
import dev.spelunk.systemd.Id128;
import dev.spelunk.systemd.Invocation;
import dev.spelunk.systemd.Journal;
import dev.spelunk.systemd.JournalEntry;
import dev.spelunk.systemd.JournalQuery;
import dev.spelunk.systemd.Priority;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The flags that say which entries to show. Each becomes a clause of the query. */
final class JournalFilter {
    private static final String FACILITIES =
            "kern user mail daemon auth syslog lpr news uucp cron authpriv ftp 12 13 14 15"
                    + " local0 local1 local2 local3 local4 local5 local6 local7";
    private static final int LAST_FACILITY = 127;

    @Option(
            names = {"-u", "--unit"},
            paramLabel = "UNIT",
            description = "From or about a unit, or a pattern of them. May be repeated.")
    List<String> units = new ArrayList<>();

    @Option(names = "--user-unit", paramLabel = "UNIT", description = "The same for a unit of this user's manager.")
    List<String> userUnits = new ArrayList<>();

    @Option(names = "--invocation", paramLabel = "RUN", description = "Of one run of the unit, given as for --boot.")
    @Nullable
    String invocation;

    @Option(names = "-I", description = "Of the unit's latest run.")
    boolean latestInvocation;

    @Option(
            names = {"-t", "--identifier"},
            paramLabel = "NAME",
            description = "With this SYSLOG_IDENTIFIER. May be repeated.")
    List<Bytes> identifiers = new ArrayList<>();

    @Option(
            names = {"-T", "--exclude-identifier"},
            paramLabel = "NAME",
            description = "Without this one; of journalctl's formats, the short ones heed it.")
    List<Bytes> unwanted = new ArrayList<>();

    @Option(
            names = "--facility",
            split = ",",
            paramLabel = "FACILITY",
            description = "Of these syslog facilities; 'help' lists them.")
    List<String> facilities = new ArrayList<>();

    @Option(
            names = {"-p", "--priority"},
            paramLabel = "LEVEL[..LEVEL]",
            description = "At least this urgent, or in this range: 0 to 7, or emerg to debug.")
    @Nullable
    String priority;

    @Option(
            names = {"-b", "--boot"},
            arity = "0..1",
            paramLabel = "BOOT",
            parameterConsumer = OptionalValue.BootValue.class,
            description = "Of the latest boot, or of another: -1 is the one before, 1 the first; an id; or all.")
    @Nullable
    String boot;

    @Option(names = "--this-boot", hidden = true)
    boolean thisBoot;

    @Option(
            names = {"-k", "--dmesg"},
            description = "From the kernel; implies -b, unless with -m.")
    boolean kernel;

    @Option(
            names = {"-g", "--grep"},
            paramLabel = "REGEX",
            description = "With a matching MESSAGE; case counts only if the pattern has a capital.")
    @Nullable
    String grep;

    @Option(
            names = "--case-sensitive",
            arity = "0..1",
            paramLabel = "BOOL",
            parameterConsumer = OptionalValue.TruthValue.class,
            description = "Whether it does, whatever the pattern.")
    @Nullable
    String caseSensitive;

    @Parameters(
            paramLabel = "FIELD=VALUE|PATH",
            description =
                    "All the fields must match, each by any of its values; + separates alternatives. A path stands for a program or a device.")
    List<Bytes> matches = new ArrayList<>();

    static boolean isStored(String field) {
        return field.matches("(?!__)[A-Z_][A-Z0-9_]{0,63}");
    }

    /** Lists the facilities and returns true, if that was asked for. */
    boolean helped(boolean quiet, Output out) {
        boolean asked = facilities.contains("help");
        if (asked) {
            out.println((quiet ? "" : "Available facilities:\n") + FACILITIES.replace(' ', '\n'));
        }
        return asked;
    }

    /** Settles what the flags imply. */
    void check(JournalPlace place, boolean impliesBoot) {
        boot = boot == null && (thisBoot || (!place.merge && (kernel || impliesBoot))) ? "0" : boot;
        invocation = latestInvocation ? "0" : "all".equals(invocation) ? null : invocation;
        if (place.merge && hasBoot()) {
            throw new UsageException("--merge does not go with --boot");
        } else if (place.user && !place.system) {
            userUnits.addAll(units);
            units.clear();
        }
    }

    boolean hasBoot() {
        return boot != null && !boot.equals("all");
    }

    /** Whether {@link #apply} leaves out any entries. */
    boolean narrows() {
        return hasBoot()
                || kernel
                || priority != null
                || invocation != null
                || !Stream.of(units, userUnits, identifiers, facilities, matches)
                        .allMatch(List::isEmpty);
    }

    /** All but {@code --grep} and {@code --exclude-identifier}. */
    JournalQuery apply(JournalQuery all, Journal journal, JournalPlace place) {
        JournalQuery query = matches.isEmpty() ? all : matching(all, place);
        if (invocation != null) {
            query = query.ofInvocation(invocation(invocation, journal, place));
        } else {
            query = units.isEmpty() && userUnits.isEmpty() ? query : query.ofUnits(units, userUnits);
            query = ofBoot(query, journal, place);
        }
        query = identifiers.isEmpty()
                ? query
                : query.where(field("SYSLOG_IDENTIFIER").in(identifiers));
        query = priority == null ? query : query.where(field("PRIORITY").in(levels(priority)));
        query = facilities.isEmpty()
                ? query
                : query.where(field("SYSLOG_FACILITY")
                        .in(facilities.stream().map(JournalFilter::facility).toList()));
        return kernel ? query.where(field("_TRANSPORT").equalTo("kernel")) : query;
    }

    private Id128 invocation(String name, Journal journal, JournalPlace place) {
        Optional<Id128> found;
        if (name.matches("\\p{XDigit}{32}")) {
            place.keepStream(journal);
            found = Optional.of(Id128.parse(name))
                    .filter(id -> journal.entries().ofInvocation(id).first().isPresent());
        } else {
            found = asUsage(() -> ofTheUnit(journal, place).invocation(name)).map(Invocation::id);
        }
        return found.orElseThrow(
                () -> new IllegalStateException("the journal has no invocation " + name + "; see --list-invocations"));
    }

    /** The entries in which invocations are looked for. */
    JournalQuery ofTheUnit(Journal journal, JournalPlace place) {
        if (units.size() + userUnits.size() != 1) {
            throw new UsageException("invocations are those of one unit: give one -u or --user-unit");
        }
        place.keepStream(journal);
        return ofBoot(journal.entries().ofUnits(units, userUnits), journal, place);
    }

    /** For a call whose arguments the user gave. */
    static <T> T asUsage(Supplier<T> reading) {
        try {
            return reading.get();
        } catch (IllegalArgumentException e) {
            String message = String.valueOf(e.getMessage());
            throw new UsageException(message
                    + (message.endsWith("nor a device")
                            ? "; to read it, put --file before each file, or quote a pattern"
                            : ""));
        }
    }

    JournalQuery excluding(JournalQuery query) {
        return unwanted.isEmpty()
                ? query
                : query.where(field("SYSLOG_IDENTIFIER").in(unwanted).negate());
    }

    Predicate<JournalEntry> excluded() {
        return entry -> !unwanted.isEmpty()
                && entry.valueBytes("SYSLOG_IDENTIFIER").stream().anyMatch(unwanted::contains);
    }

    private JournalQuery ofBoot(JournalQuery query, Journal journal, JournalPlace place) {
        if (boot == null || !hasBoot()) {
            return query;
        }
        String which = boot;
        Optional<Id128> id = which.matches("[+-]?0?")
                ? latestBoot(journal, place)
                : asUsage(() -> journal.boot(which)).map(Boot::id);
        return query.ofBoot(id.orElseThrow(
                () -> new IllegalStateException("the journal has no boot " + which + "; see --list-boots")));
    }

    Optional<Id128> latestBoot(Journal journal, JournalPlace place) {
        return place.runningBoot().or(() -> journal.boot(0).map(Boot::id));
    }

    private static String facility(String name) {
        int number = name.matches("\\d{1,3}")
                ? Integer.parseInt(name)
                : List.of(FACILITIES.split(" ", -1)).indexOf(name);
        if (number < 0 || number > LAST_FACILITY) {
            throw new UsageException("--facility: '" + name + "' is not a facility; 'help' lists them");
        }
        return Integer.toString(number);
    }

    private JournalQuery matching(JournalQuery query, JournalPlace place) {
        if (place.isAnotherSystem()
                && matches.stream().anyMatch(word -> word.toString().startsWith("/"))) {
            throw new UsageException("a path as a match does not go with --root or --machine");
        }
        return asUsage(() -> query.matching(matches));
    }

    // As text, which the journal can match without knowing its values, and so also while it is followed.
    private static List<String> levels(String range) {
        try {
            String[] ends = range.split("\\.\\.", 2);
            int from = ends.length == 1 ? 0 : Priority.parse(ends[0]).level();
            int to = Priority.parse(ends[ends.length - 1]).level();
            return IntStream.rangeClosed(Math.min(from, to), Math.max(from, to))
                    .mapToObj(Integer::toString)
                    .toList();
        } catch (IllegalArgumentException e) {
            throw new UsageException("--priority: " + e.getMessage());
        }
    }

    /** That of {@code --grep}, or null. */
    @Nullable
    Pattern pattern() {
        return grep == null
                ? null
                : regex(grep, Screen.truth(caseSensitive).orElse(grep.chars().anyMatch(c -> c >= 'A' && c <= 'Z')));
    }

    private static Pattern regex(String pattern, boolean caseCounts) {
        // Java would read PCRE's [:digit:] as a set of six characters.
        String java = Pattern.compile(
                        "\\[:(alnum|alpha|blank|cntrl|digit|graph|lower|print|punct|space|upper|xdigit):]")
                .matcher(pattern)
                .replaceAll(name -> "\\\\p{" + capitalized(name.group(1)) + "}");
        try {
            return Pattern.compile(
                    (caseCounts ? "(?d)" : "(?di)") + Pattern.compile(java).pattern());
        } catch (PatternSyntaxException e) {
            throw new UsageException("--grep: " + e.getDescription() + " in '" + pattern + "'");
        }
    }

    private static String capitalized(String name) {
        return name.equals("xdigit") ? "XDigit" : Character.toUpperCase(name.charAt(0)) + name.substring(1);
    }
}

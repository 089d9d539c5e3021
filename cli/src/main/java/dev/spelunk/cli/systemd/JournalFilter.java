package dev.spelunk.cli.systemd;

import static dev.spelunk.fun.Criterion.field;
import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.spelunk.cli.Output;
import dev.spelunk.cli.Screen;
import dev.spelunk.cli.UsageException;
import dev.spelunk.fun.Bytes;
import dev.spelunk.fun.Criterion;
import dev.spelunk.fun.Seq;
import dev.spelunk.systemd.Boot;
import dev.spelunk.systemd.Id128;
import dev.spelunk.systemd.Journal;
import dev.spelunk.systemd.JournalEntry;
import dev.spelunk.systemd.JournalQuery;
import dev.spelunk.systemd.Priority;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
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
            description = "From the kernel; implies -b.")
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
        boot = boot == null && (kernel || thisBoot || impliesBoot) ? "0" : boot;
        invocation = latestInvocation ? "0" : "all".equals(invocation) ? null : invocation;
        if (place.merge && hasBoot()) {
            throw new UsageException("--merge does not go with --boot, which -k and -e imply");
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
            query = Invocations.of(query, invocations(journal, place).find(invocation));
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

    Invocations invocations(Journal journal, JournalPlace place) {
        if (place.isStream()) {
            // This keeps a copy of it, for the entries to be gone through twice.
            journal.boots();
        }
        return new Invocations(journal, units, userUnits, query -> ofBoot(query, journal, place));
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
                : Spans.pick(which, journal.boots().stream().map(Boot::id).toList());
        return query.ofBoot(id.orElseThrow(
                () -> new IllegalStateException("the journal has no boot " + which + "; see --list-boots")));
    }

    Optional<Id128> latestBoot(Journal journal, JournalPlace place) {
        return place.runningBoot().or(() -> Seq.from(journal.boots()).last().map(Boot::id));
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
        List<Criterion> alternatives = new ArrayList<>();
        for (Map<String, List<Bytes>> group : groups(place)) {
            if (group.isEmpty()) {
                throw new UsageException("+ goes between two matches");
            }
            List<Criterion> all = new ArrayList<>();
            group.forEach((name, values) -> all.add(field(name).in(values)));
            alternatives.add(Criterion.allOf(all));
        }
        return query.where(Criterion.anyOf(alternatives));
    }

    private List<Map<String, List<Bytes>>> groups(JournalPlace place) {
        List<Map<String, List<Bytes>>> groups = new ArrayList<>(List.of(new LinkedHashMap<>()));
        for (Bytes match : matches.stream()
                .flatMap(given -> PathMatches.of(given, place).stream())
                .toList()) {
            String[] parts = new String(match.toArray(), ISO_8859_1).split("=", 2);
            if (match.toString().equals("+")) {
                groups.add(new LinkedHashMap<>());
            } else if (parts.length == 2 && parts[0].matches("(?!__)[A-Z_][A-Z0-9_]*")) {
                groups.getLast()
                        .computeIfAbsent(parts[0], _ -> new ArrayList<>())
                        .add(Bytes.of(parts[1].getBytes(ISO_8859_1)));
            } else {
                throw new UsageException("'" + match + "' is not a match: use FIELD=value, with the field in capitals");
            }
        }
        return groups;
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

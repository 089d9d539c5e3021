package dev.spelunk.cli.systemd;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNullElse;

import dev.spelunk.cli.UsageException;
import dev.spelunk.fun.Bytes;
import dev.spelunk.systemd.Boot;
import dev.spelunk.systemd.Id128;
import dev.spelunk.systemd.Journal;
import dev.spelunk.systemd.JournalQuery;
import dev.spelunk.systemd.Priority;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The flags that say which entries to show. Each becomes a clause of the query. */
final class JournalFilter {
    @Option(
            names = {"-u", "--unit"},
            paramLabel = "UNIT",
            description = "From or about a unit, or a pattern of them. May be repeated.")
    List<String> units = new ArrayList<>();

    @Option(
            names = {"-t", "--identifier"},
            paramLabel = "NAME",
            description = "With this SYSLOG_IDENTIFIER. May be repeated.")
    List<Bytes> identifiers = new ArrayList<>();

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

    @Parameters(
            paramLabel = "FIELD=VALUE",
            description = "All the fields must match, each by any of its values; + separates alternatives.")
    List<Bytes> matches = new ArrayList<>();

    boolean greps() {
        return grep != null;
    }

    JournalQuery apply(JournalQuery all, Journal journal, JournalPlace place) {
        JournalQuery query = matches.isEmpty() ? all : matching(all);
        if (!units.isEmpty()) {
            String[] names = units.toArray(String[]::new);
            query = place.user ? query.ofUserUnits(names) : query.ofUnits(names);
        }
        query = identifiers.isEmpty() ? query : query.where("SYSLOG_IDENTIFIER in ?", identifiers);
        query = priority == null ? query : query.where("PRIORITY in ?", levels(priority));
        query = kernel ? query.where("_TRANSPORT == 'kernel'") : query;
        String which = boot == null && kernel ? "0" : boot;
        query = which == null || which.equals("all") ? query : query.ofBoot(boot(which, journal, place));
        return grep == null ? query : query.where("MESSAGE matches ?", regex(grep));
    }

    private JournalQuery matching(JournalQuery query) {
        StringJoiner expression = new StringJoiner(" or ");
        List<Object> arguments = new ArrayList<>();
        for (Map<String, List<Bytes>> group : groups()) {
            if (group.isEmpty()) {
                throw new UsageException("+ goes between two matches");
            }
            expression.add(group.keySet().stream().map(field -> field + " in ?").collect(Collectors.joining(" and ")));
            arguments.addAll(group.values());
        }
        return query.where(expression.toString(), arguments.toArray());
    }

    private List<Map<String, List<Bytes>>> groups() {
        List<Map<String, List<Bytes>>> groups = new ArrayList<>(List.of(new LinkedHashMap<>()));
        for (Bytes match : matches) {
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

    private static Id128 boot(String text, Journal journal, JournalPlace place) {
        Matcher parts = OptionalValue.BOOT.matcher(text);
        if (!parts.matches()) {
            throw new IllegalStateException("'" + text + "' names no boot");
        }
        Id128 named = parts.group("id") == null ? null : Id128.parse(parts.group("id"));
        int offset = Integer.parseInt(requireNonNullElse(parts.group("offset"), "0"));
        if (named == null && offset == 0 && place.isLocal()) {
            return Id128.boot();
        }
        List<Id128> boots = journal.boots().stream().map(Boot::id).toList();
        int base = named != null ? boots.indexOf(named) : offset > 0 ? -1 : boots.size() - 1;
        if ((named != null && base < 0) || base + offset < 0 || base + offset >= boots.size()) {
            throw new IllegalStateException("the journal has no boot " + text + "; see --list-boots");
        }
        return boots.get(base + offset);
    }

    private static String regex(String pattern) {
        // Java would read PCRE's [:digit:] as a set of six characters.
        String java = Pattern.compile(
                        "\\[:(alnum|alpha|blank|cntrl|digit|graph|lower|print|punct|space|upper|xdigit):]")
                .matcher(pattern)
                .replaceAll(name -> "\\\\p{" + capitalized(name.group(1)) + "}");
        String flags = pattern.chars().anyMatch(c -> c >= 'A' && c <= 'Z') ? "(?d)" : "(?di)";
        try {
            return flags + Pattern.compile(java).pattern();
        } catch (PatternSyntaxException e) {
            throw new UsageException("--grep: " + e.getDescription() + " in '" + pattern + "'");
        }
    }

    private static String capitalized(String name) {
        return name.equals("xdigit") ? "XDigit" : Character.toUpperCase(name.charAt(0)) + name.substring(1);
    }
}

package dev.spelunk.udev;

import dev.spelunk.fun.Criterion;
import dev.spelunk.fun.Criterion.Relation;
import dev.spelunk.udev.Match.Kind;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Optional;
import java.util.SequencedMap;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * Turns conditions into matches that let through at least the devices that pass.
 *
 * <p>libudev ANDs different kinds of match, tags, and attributes of different names. It ORs subsystems, sysnames, the
 * values of one attribute, and all properties whatever their names; and only the last parent counts. So each of those
 * groups can carry one condition, and the first that fits gets it.
 */
final class Pushdown {
    /** Each value costs libudev an fnmatch for each device, which a longer list would not earn back. */
    private static final int MOST_VALUES = 64;

    private static final Pattern PLAIN = Pattern.compile("[A-Za-z0-9_-]{1,200}");
    private static final Pattern PLAIN_PATH = Pattern.compile("[A-Za-z0-9_][A-Za-z0-9_./:-]{0,199}");

    private Pushdown() {}

    /** The matches for each of the conditions that libudev can take. */
    static SequencedMap<Criterion, List<Match>> of(List<Criterion> conditions) {
        SequencedMap<Criterion, List<Match>> taken = new LinkedHashMap<>();
        Set<String> groups = new HashSet<>();
        for (Criterion condition : conditions) {
            List<Match> any = alternatives(condition);
            Set<String> wanted = any.stream().map(Pushdown::group).collect(Collectors.toSet());
            if (wanted.size() == 1
                    && any.size() <= (any.getFirst().kind() == Kind.PARENT ? 1 : MOST_VALUES)
                    && groups.add(group(any.getFirst()))) {
                taken.put(condition, any);
            }
        }
        return taken;
    }

    private static String group(Match match) {
        return switch (match.kind()) {
            case SYSATTR -> match.kind() + match.key();
            case TAG -> match.kind() + match.value();
            default -> match.kind().name();
        };
    }

    /** Matches of which a device that passes has at least one; none if there are no such matches. */
    private static List<Match> alternatives(Criterion condition) {
        if (condition instanceof Criterion.Or or) {
            List<List<Match>> parts =
                    or.parts().stream().map(Pushdown::alternatives).toList();
            return parts.contains(List.of())
                    ? List.of()
                    : parts.stream().flatMap(List::stream).distinct().toList();
        }
        if (condition instanceof Criterion.And and) {
            return and.parts().stream()
                    .map(Pushdown::alternatives)
                    .filter(part -> !part.isEmpty())
                    .findFirst()
                    .orElse(List.of());
        }
        return condition instanceof Criterion.Test test ? match(test).stream().toList() : List.of();
    }

    private static Optional<Match> match(Criterion.Test test) {
        // These two hold for a device that lacks the field, and a match never does.
        if (test.relation() == Relation.EQUAL
                ? test.value() == null
                : test.relation() == Relation.NOT_EQUAL && test.value() != null) {
            return Optional.empty();
        }
        String field = test.field();
        String exact = test.relation() == Relation.EQUAL && test.value() instanceof String text ? text : "";
        return switch (field) {
            case "subsystem" -> narrowing(Kind.SUBSYSTEM, glob(test, false));
            // The directory has a '!' where the name has a slash.
            case "sysname" -> narrowing(Kind.SYSNAME, glob(test, false).replace('/', '?'));
            case "devtype" -> Optional.of(new Match(Kind.PROPERTY, "DEVTYPE", glob(test, false)));
            case "tags" ->
                Optional.of(new Match(Kind.TAG, "", exact))
                        .filter(_ -> PLAIN.matcher(exact).matches());
            case "parent", "ancestors" ->
                Optional.of(new Match(Kind.PARENT, "", exact))
                        .filter(_ -> exact.startsWith("/sys/devices/")
                                && exact.chars().allMatch(Pushdown::isPlain)
                                && exact.length() < 2048);
            default -> {
                if (field.startsWith(Device.ATTRIBUTE)) {
                    String name = field.substring(Device.ATTRIBUTE.length());
                    yield Optional.of(new Match(Kind.SYSATTR, name, glob(test, true)))
                            .filter(_ -> DeviceAttributes.isName(name)
                                    && PLAIN_PATH.matcher(name).matches());
                }
                yield Optional.of(new Match(Kind.PROPERTY, field, glob(test, false)))
                        .filter(_ -> !Device.FIELDS.contains(field)
                                && PLAIN.matcher(field).matches());
            }
        };
    }

    private static Optional<Match> narrowing(Kind kind, String glob) {
        return glob.equals("*") ? Optional.empty() : Optional.of(new Match(kind, "", glob));
    }

    /**
     * A pattern that every value that passes matches. It gives up, with a star, at whatever fnmatch might read
     * otherwise than we do: a set or a character that depends on the locale; and a number, which has many spellings.
     *
     * @param cutAtNul whether libudev sees only the start of a value, so that nothing may follow a star
     */
    private static String glob(Criterion.Test test, boolean cutAtNul) {
        boolean like = test.relation() == Relation.LIKE;
        if (!(test.value() instanceof String text) || (!like && test.relation() != Relation.EQUAL)) {
            return "*";
        }
        StringBuilder glob = new StringBuilder();
        for (int i = 0; i < text.length(); i++) {
            char c = text.charAt(i);
            if (!isPlain(c) || (like && ("?[\\".indexOf(c) >= 0 || (c == '*' && cutAtNul)))) {
                return glob + "*";
            }
            glob.append(!like && "*?[\\".indexOf(c) >= 0 ? "\\" : "").append(c);
        }
        return glob.isEmpty() ? "*" : glob.toString();
    }

    private static boolean isPlain(int c) {
        return c >= ' ' && c <= '~';
    }
}

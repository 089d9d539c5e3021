package dev.spelunk.cli.bus;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Makes Javadoc of an XML comment in the style of gtk-doc, which starts with the member's name and its arguments. */
final class Javadoc {
    private static final int WIDTH = 100;
    private static final Pattern ARGUMENT = Pattern.compile("@(\\w++): *+(.*+)");

    private final Map<String, String> arguments = new HashMap<>();
    private final List<String> paragraphs = new ArrayList<>();

    /** A comment that does not start with the member's name is about something else, such as a licence. */
    Javadoc(Described member) {
        List<String> lines = member.comment().strip().lines().map(String::strip).toList();
        if (lines.isEmpty() || !lines.getFirst().equals(member.name() + ":")) {
            return;
        }
        String argument = null;
        StringBuilder text = new StringBuilder();
        for (String line : lines.subList(1, lines.size())) {
            Matcher start = ARGUMENT.matcher(line);
            argument = start.matches() ? start.group(1) : line.isEmpty() ? null : argument;
            if (argument != null) {
                arguments.merge(
                        argument, start.matches() ? start.group(2) : line, (before, more) -> before + " " + more);
            } else {
                text.append(line).append('\n');
            }
        }
        Stream.of(text.toString().split("\n\n", -1))
                .filter(each -> !each.isBlank())
                .forEach(paragraphs::add);
    }

    boolean saysDeprecated() {
        return paragraphs.stream()
                .anyMatch(each -> each.strip().regionMatches(true, 0, "deprecated", 0, "deprecated".length()));
    }

    /** The first paragraph, and a tag for each argument that is described. {@code names} has the Java name of each. */
    String text(Map<String, String> names, boolean deprecated, String indent) {
        List<String> lines = new ArrayList<>();
        String summary = paragraphs.isEmpty() ? arguments.getOrDefault("short_description", "") : paragraphs.getFirst();
        wrap("", summary, lines);
        List<String> tags = new ArrayList<>();
        names.forEach((name, java) -> wrap("@param " + java + " ", arguments.getOrDefault(name, ""), tags));
        if (deprecated) {
            tags.add("@deprecated as the service says");
        }
        if (!lines.isEmpty() && !tags.isEmpty()) {
            lines.add("");
        }
        lines.addAll(tags);
        if (lines.size() <= 1) {
            return lines.isEmpty() ? "" : indent + "/** " + lines.getFirst() + " */\n";
        }
        return lines.stream()
                .map(line -> (indent + " * " + line).stripTrailing() + "\n")
                .collect(Collectors.joining("", indent + "/**\n", indent + " */\n"));
    }

    private static void wrap(String start, String text, List<String> lines) {
        String plain = inert(text).strip();
        StringBuilder line = new StringBuilder(start);
        for (String word : plain.isEmpty() ? new String[0] : plain.split(" +", -1)) {
            if (line.length() > start.length() && line.length() + word.length() > WIDTH) {
                lines.add(line.toString().strip());
                line.setLength(0);
            }
            line.append(word).append(' ');
        }
        if (!plain.isEmpty()) {
            lines.add(line.toString().strip());
        }
    }

    /** Without DocBook's tags, and with an entity for each character that could end the comment or mean something in it. */
    private static String inert(String text) {
        StringBuilder safe = new StringBuilder();
        text.replaceAll("</?+[a-z]++[^<>]{0,200}+>", "")
                .replaceAll("(?<!\\w)[@#%](?=\\w)", "")
                .codePoints()
                .forEach(c -> {
                    boolean plain = c > ' ' && c < 127 && "*\\@<>&{}".indexOf(c) < 0;
                    safe.append(
                            plain
                                    ? Character.toString(c)
                                    : Character.isWhitespace(c) || Character.isISOControl(c) ? " " : "&#" + c + ";");
                });
        return safe.toString();
    }
}

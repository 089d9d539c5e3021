package dev.spelunk.systemd.internal.journal.plan;

import dev.spelunk.fun.Bytes;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;

/** A match in words. */
final class MatchText {
    private MatchText() {}

    static String of(Match match) {
        return switch (match) {
            case Match.Anything _ -> "anything";
            case Match.Exact(String field, Bytes value) -> field + "=" + value;
            case Match.Tested(String field, ValuePredicate predicate) -> "each distinct " + field + " " + predicate;
            case Match.AllOf(List<Match> parts) ->
                parts.stream()
                        .filter(part -> !part.isAll())
                        .map(MatchText::of)
                        .collect(Collectors.joining(" and ", "(", ")"));
            case Match.AnyOf(List<Match> parts) -> anyOf(parts);
        };
    }

    private static String anyOf(List<Match> parts) {
        List<String> words = new ArrayList<>();
        Map<String, Set<String>> values = new LinkedHashMap<>();
        gather(parts, words, values);
        values.forEach((field, all) -> words.add(field + "=" + String.join("|", all)));
        return words.isEmpty() ? "nothing: no value in the journal passes" : String.join(" or ", words);
    }

    private static void gather(List<Match> parts, List<String> words, Map<String, Set<String>> values) {
        for (Match part : parts) {
            switch (part) {
                case Match.AnyOf(List<Match> nested) -> gather(nested, words, values);
                case Match.Exact(String field, Bytes value) ->
                    values.computeIfAbsent(field, _ -> new TreeSet<>()).add(value.toString());
                default -> words.add(of(part));
            }
        }
    }
}

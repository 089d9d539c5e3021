package dev.spelunk.fun.internal.expr;

import java.util.Locale;

/** Our form for what people type from habit in other languages. */
final class Hints {
    private Hints() {}

    /** For a token that has no place where it stands; empty, or text in parentheses after a space. */
    static String forToken(String token) {
        String hint = switch (token.toLowerCase(Locale.ROOT)) {
            case "=~", "~", "regexp", "rlike", "regex", "match" ->
                "for a regular expression, write name matches '^a.*z$'";
            case "!~" -> "for a regular expression, write name not matches '^a.*z$'";
            case "glob", "startswith", "endswith", "starts", "ends" -> "write name like 'start*' or name like '*end'";
            case "includes", "has" -> "write name contains 'text'";
            case "eq", "ne", "lt", "le", "gt", "ge", "=>", "=<", "=", ":" -> "compare with ==, !=, <, <=, > or >=";
            case "," -> "join tests with and or with or";
            case "&", "|" -> "join tests with and or with or; there is no arithmetic on bits";
            case ".", "$", "@" -> "a field is its bare name, as in size > 1M";
            case "order", "sort" -> "an expression only filters: sort with --sort -size, or with sortBy";
            case "limit" -> "an expression only filters: stop with --limit 10, or with take";
            case "group" -> "an expression only filters: count with --count-by FIELD, or with countBy";
            case "ago" -> "write now() - 2h";
            case "‘", "’", "“", "”" -> "use straight quotes";
            default -> Units.isUnit(token) ? "a unit follows its number without a space, as in 10K or 2h" : "";
        };
        return hint.isEmpty() ? "" : " (" + hint + ")";
    }

    /** For a word that follows a number at once and is no unit. */
    static String forUnit(String word) {
        if (word.equals("m")) {
            return "write min for minutes, or M for a size";
        }
        return word.matches("T[0-9]+")
                ? "put a time in quotes, as in '2024-05-01 12:00'"
                : Units.KNOWN + "; put text in quotes";
    }
}

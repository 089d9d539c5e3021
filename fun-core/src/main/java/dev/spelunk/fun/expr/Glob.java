package dev.spelunk.fun.expr;

import java.util.HexFormat;

/** Shell patterns, as {@code fnmatch} without flags reads them: {@code * ? [a-z] [!a-z] [[:digit:]]} and {@code \} to escape. */
final class Glob {
    private final int[] pattern;

    Glob(String pattern) {
        this.pattern = pattern.codePoints().toArray();
    }

    /** Only the latest star is ever retried, so the time is at most the product of the two lengths. */
    boolean matches(String text) {
        int at = 0;
        int afterStar = -1;
        int starEnd = 0;
        for (int index = 0; index < text.length(); ) {
            if (at < pattern.length && pattern[at] == '*') {
                afterStar = ++at;
                starEnd = index;
                continue;
            }
            int c = text.codePointAt(index);
            at = at < pattern.length ? step(at, c) : -1;
            if (at >= 0) {
                index += Character.charCount(c);
            } else if (afterStar >= 0) {
                at = afterStar;
                starEnd = text.offsetByCodePoints(starEnd, 1);
                index = starEnd;
            } else {
                return false;
            }
        }
        while (at < pattern.length && pattern[at] == '*') {
            at++;
        }
        return at == pattern.length;
    }

    /** Where the pattern goes on if the item at {@code at} takes {@code c}, or else -1. */
    private int step(int at, int c) {
        return switch (pattern[at]) {
            case '?' -> at + 1;
            case '[' -> set(at, c);
            default -> pattern[literal(at)] == c ? literal(at) + 1 : -1;
        };
    }

    /** Where a class such as {@code [:digit:]} that starts here has its last bracket, or else -1. */
    private int classEnd(int open) {
        if (open + 1 >= pattern.length || pattern[open] != '[' || pattern[open + 1] != ':') {
            return -1;
        }
        int at = open + 2;
        while (at < pattern.length && pattern[at] >= 'a' && pattern[at] <= 'z') {
            at++;
        }
        return at + 1 < pattern.length && pattern[at] == ':' && pattern[at + 1] == ']' ? at + 1 : -1;
    }

    private static boolean isInClass(String name, int c) {
        return c < 128
                && switch (name) {
                    case "alpha" -> Character.isLetter(c);
                    case "digit" -> Character.isDigit(c);
                    case "alnum" -> Character.isLetterOrDigit(c);
                    case "lower" -> Character.isLowerCase(c);
                    case "upper" -> Character.isUpperCase(c);
                    case "xdigit" -> HexFormat.isHexDigit(c);
                    case "space" -> c == ' ' || (c >= '\t' && c <= '\r');
                    case "blank" -> c == ' ' || c == '\t';
                    case "cntrl" -> Character.isISOControl(c);
                    case "print" -> !Character.isISOControl(c);
                    case "graph" -> c > ' ' && c < 127;
                    case "punct" -> c > ' ' && c < 127 && !Character.isLetterOrDigit(c);
                    default -> false;
                };
    }

    private int literal(int at) {
        return pattern[at] == '\\' && at + 1 < pattern.length ? at + 1 : at;
    }

    private int set(int open, int c) {
        boolean negated = open + 1 < pattern.length && (pattern[open + 1] == '!' || pattern[open + 1] == '^');
        int first = open + (negated ? 2 : 1);
        boolean found = false;
        for (int at = first; at < pattern.length; at++) {
            if (pattern[at] == ']' && at > first) {
                return found != negated ? at + 1 : -1;
            }
            int end = classEnd(at);
            if (end > 0) {
                found |= isInClass(new String(pattern, at + 2, end - at - 3), c);
                at = end;
                continue;
            }
            at = literal(at);
            int low = pattern[at];
            if (at + 2 < pattern.length && pattern[at + 1] == '-' && pattern[at + 2] != ']') {
                at = literal(at + 2);
            }
            found |= low <= c && c <= pattern[at];
        }
        return c == '[' ? open + 1 : -1;
    }
}

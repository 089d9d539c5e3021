package dev.spelunk.fun.internal.expr;

import java.util.HexFormat;

/** Shell patterns, as {@code fnmatch} without flags reads them: {@code * ? [a-z] [!a-z] [[:digit:]]} and {@code \} to escape. */
final class Glob {
    private static final int WIDEST_FOLDED = 255;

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
        int first = firstInSet(open);
        boolean negated = first > open + 1;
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

    /** A pattern that takes each letter in either case. Being a plain pattern, it can be handed to a source. */
    String inAnyCase() {
        StringBuilder out = new StringBuilder();
        for (int at = 0; at < pattern.length; at++) {
            int close = pattern[at] == '[' ? setEnd(at) : -1;
            int c = pattern[literal(at)];
            if (close > 0) {
                setInAnyCase(at, close, out);
                at = close;
            } else if (Character.toLowerCase(c) != Character.toUpperCase(c)) {
                out.append('[').appendCodePoint(c).append(otherCases(c, c)).append(']');
                at = literal(at);
            } else {
                boolean plain = literal(at) > at || c == '[';
                out.append(plain ? "\\" : "").appendCodePoint(c);
                at = literal(at);
            }
        }
        return out.toString();
    }

    /** Where the set that opens here closes, or else -1. */
    private int setEnd(int open) {
        int first = firstInSet(open);
        for (int at = first; at < pattern.length; at = Math.max(classEnd(at), literal(at)) + 1) {
            if (pattern[at] == ']' && at > first) {
                return at;
            }
        }
        return -1;
    }

    private void setInAnyCase(int open, int close, StringBuilder out) {
        out.append(new String(pattern, open, firstInSet(open) - open));
        for (int at = firstInSet(open); at < close; at++) {
            if (classEnd(at) > 0) {
                out.append(new String(pattern, at, classEnd(at) + 1 - at).replaceFirst("lower|upper", "alpha"));
                at = classEnd(at);
                continue;
            }
            at = literal(at);
            int low = pattern[at];
            out.append(Character.isLetterOrDigit(low) ? "" : "\\").appendCodePoint(low);
            if (at + 2 < close && pattern[at + 1] == '-') {
                at = literal(at + 2);
                out.append(Character.isLetterOrDigit(pattern[at]) ? "-" : "-\\").appendCodePoint(pattern[at]);
            }
            out.append(otherCases(low, pattern[at]));
        }
        out.append(']');
    }

    /** The other cases of a range's letters, of which a wide range has only its first ones looked at. */
    private static String otherCases(int low, int high) {
        StringBuilder others = new StringBuilder();
        for (int c = low; c <= Math.min(high, low + WIDEST_FOLDED); c++) {
            for (int other : new int[] {Character.toLowerCase(c), Character.toUpperCase(c)}) {
                if (other < low || other > high) {
                    others.appendCodePoint(other);
                }
            }
        }
        return others.toString();
    }

    private int firstInSet(int open) {
        return open + (open + 1 < pattern.length && (pattern[open + 1] == '!' || pattern[open + 1] == '^') ? 2 : 1);
    }
}

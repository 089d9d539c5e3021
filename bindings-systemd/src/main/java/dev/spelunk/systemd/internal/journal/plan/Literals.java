package dev.spelunk.systemd.internal.journal.plan;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.spelunk.fun.Criterion;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Runs of ASCII of which any text that passes some tests holds one, in either case. Looking for them in bytes rules out
 * most values before any is decoded. Where a pattern is not plain enough to be sure, nothing is ruled out.
 */
public final class Literals {
    private static final Literals NONE = new Literals(List.of());
    private static final int MOST = 16;
    private static final int LONGEST = 100;
    // Setting this bit makes a capital a small letter. It also confuses some other bytes, which does no harm.
    private static final int SMALL = 0x20;

    private final byte[][] runs;
    // For each run, how far a search may move on from each byte.
    private final byte[][] strides;

    private Literals(List<String> texts) {
        runs = new byte[texts.size()][];
        strides = new byte[texts.size()][256];
        for (int i = 0; i < runs.length; i++) {
            String text = texts.get(i);
            byte[] run = text.substring(0, Math.min(text.length(), LONGEST)).getBytes(ISO_8859_1);
            Arrays.fill(strides[i], (byte) run.length);
            for (int at = 0; at < run.length; at++) {
                run[at] |= SMALL;
                if (at < run.length - 1) {
                    strides[i][run[at]] = (byte) (run.length - 1 - at);
                }
            }
            runs[i] = run;
        }
    }

    static Literals of(List<Criterion.Test> tests) {
        List<String> runs = new ArrayList<>();
        for (Criterion.Test test : tests) {
            String text = test.value() instanceof String constant ? constant : "";
            switch (test.relation()) {
                case CONTAINS -> runs.add(longest(text, ""));
                case LIKE -> runs.add(text.contains("[") || text.contains("\\") ? "" : longest(text, "*?"));
                case MATCHES -> runs.addAll(ofRegex(text));
                default -> runs.add("");
            }
        }
        return runs.contains("") || runs.size() > MOST ? NONE : new Literals(runs);
    }

    /** Whether the first {@code length} bytes may be those of a value that passes. */
    public boolean areIn(byte[] bytes, int length) {
        for (int i = 0; i < runs.length; i++) {
            byte[] run = runs[i];
            byte[] stride = strides[i];
            int last = run.length - 1;
            for (int end = last; end < length; end += stride[(bytes[end] | SMALL) & 0xFF]) {
                int same = 0;
                while ((bytes[end - same] | SMALL) == run[last - same]) {
                    if (same++ == last) {
                        return true;
                    }
                }
            }
        }
        return runs.length == 0;
    }

    private static String longest(String text, String wildcards) {
        String longest = "";
        for (int start = 0, at = 0; at <= text.length(); at++) {
            if (at == text.length() || text.charAt(at) > 127 || wildcards.indexOf(text.charAt(at)) >= 0) {
                longest = at - start > longest.length() ? text.substring(start, at) : longest;
                start = at + 1;
            }
        }
        return longest;
    }

    /** For each alternative, the longest run outside groups and classes that no quantifier makes optional. */
    private static List<String> ofRegex(String whole) {
        String regex = whole.replaceFirst("^(\\(\\?[dims]+\\))+", "");
        List<String> runs = new ArrayList<>();
        // The alternative so far, with a character beyond ASCII for all that is not literal.
        StringBuilder plain = new StringBuilder();
        int depth = 0;
        for (int at = 0; at < regex.length(); at++) {
            char c = regex.charAt(at);
            char next = at + 1 < regex.length() ? regex.charAt(at + 1) : 0;
            char literal = Character.MAX_VALUE;
            if (c == '\\') {
                if (Character.isLetterOrDigit(next) && "dDsSwWhHvVbBAzZtnr".indexOf(next) < 0) {
                    return List.of("");
                }
                literal = Character.isLetter(next) ? literal : next;
                at++;
            } else if (c == '[') {
                at = classEnd(regex, at);
            } else if (c == '(' && next == '?' && ":=!<>".indexOf(regex.charAt(at + 2)) < 0) {
                return List.of("");
            } else if (c == '(' || c == ')') {
                depth += c == '(' ? 1 : -1;
            } else if (c == '?' || c == '*' || c == '{' || c == '+') {
                plain.setLength(Math.max(0, plain.length() - 1));
                at = c == '{' ? regex.indexOf('}', at) : at;
            } else if (c == '|' && depth == 0) {
                runs.add(longest(plain.toString(), ""));
                plain.setLength(0);
            } else if (".^$".indexOf(c) < 0) {
                literal = c;
            }
            if (at < 0) {
                return List.of("");
            }
            plain.append(depth == 0 ? literal : Character.MAX_VALUE);
        }
        runs.add(longest(plain.toString(), ""));
        return runs;
    }

    /** Where a simple class ends; -1 for one with a class, a quotation or a leading bracket in it. */
    private static int classEnd(String regex, int open) {
        int first = open + (regex.startsWith("^", open + 1) ? 2 : 1);
        for (int at = first; at < regex.length(); at++) {
            char c = regex.charAt(at);
            if (c == '[' || (c == ']' && at == first) || regex.startsWith("\\Q", at) || regex.startsWith("\\c", at)) {
                return -1;
            } else if (c == ']') {
                return at;
            }
            at += c == '\\' ? 1 : 0;
        }
        return -1;
    }
}

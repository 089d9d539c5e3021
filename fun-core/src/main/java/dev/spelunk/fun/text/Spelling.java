package dev.spelunk.fun.text;

import java.util.Collection;
import java.util.Comparator;
import java.util.Locale;
import java.util.Optional;

/** Finds the name that a misspelt one was meant to be, for a "did you mean". Case never counts. */
public final class Spelling {
    private static final int LONGEST = 100;

    private Spelling() {}

    /** The name that differs from the given one only in case, in leading underscores, or by one slip of the finger. */
    public static Optional<String> likely(String given, Collection<String> names) {
        String bare = withoutUnderscores(given);
        return names.stream()
                .filter(name ->
                        distance(given, name) <= 1 || withoutUnderscores(name).equalsIgnoreCase(bare))
                .min(Comparator.comparingInt(name -> withoutUnderscores(name).equalsIgnoreCase(bare) ? 0 : 1));
    }

    private static String withoutUnderscores(String name) {
        int start = 0;
        while (name.startsWith("_", start)) {
            start++;
        }
        return name.substring(start);
    }

    /** The closest of the names, however far off. One that holds the given name counts as close, as {@code _SYSTEMD_UNIT} does for unit. */
    public static Optional<String> nearest(String given, Collection<String> names) {
        String part = given.toLowerCase(Locale.ROOT);
        return names.stream()
                .min(Comparator.comparingDouble(name -> Math.min(
                        distance(given, name),
                        name.toLowerCase(Locale.ROOT).contains(part) ? 1 + name.length() / 100.0 : LONGEST)));
    }

    /** How many letters are added, dropped, changed or swapped with their neighbour, in any case. */
    private static int distance(String one, String other) {
        String a = one.substring(0, Math.min(one.length(), LONGEST)).toLowerCase(Locale.ROOT);
        String b = other.toLowerCase(Locale.ROOT);
        int[][] cost = new int[a.length() + 1][b.length() + 1];
        for (int i = 0; i <= a.length(); i++) {
            for (int j = 0; j <= b.length(); j++) {
                int best = i + j;
                if (i > 0 && j > 0) {
                    int changed = cost[i - 1][j - 1] + (a.charAt(i - 1) == b.charAt(j - 1) ? 0 : 1);
                    best = Math.min(changed, Math.min(cost[i - 1][j], cost[i][j - 1]) + 1);
                }
                if (i > 1 && j > 1 && a.charAt(i - 1) == b.charAt(j - 2) && a.charAt(i - 2) == b.charAt(j - 1)) {
                    best = Math.min(best, cost[i - 2][j - 2] + 1);
                }
                cost[i][j] = best;
            }
        }
        return cost[a.length()][b.length()];
    }
}

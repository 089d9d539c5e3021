package dev.spelunk.systemd;

import static java.util.Objects.requireNonNullElse;

import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Picks a boot or an invocation as journalctl does. */
final class Offsets {
    private static final Pattern NAME = Pattern.compile("(?<id>\\p{XDigit}{32}(?=[+-]|$))?(?<offset>[+-]?\\d{1,10})?");

    private Offsets() {}

    /** An offset counts from the id before it; else up from 1 for the first, or down from 0 for the last. */
    static <T> Optional<T> pick(String name, List<T> all, Function<T, Id128> idOf) {
        Matcher parts = NAME.matcher(name);
        if (!parts.matches()) {
            throw new IllegalArgumentException("'" + name + "' is neither an id nor an offset");
        }
        long offset = Long.parseLong(requireNonNullElse(parts.group("offset"), "0"));
        int base = offset > 0 ? -1 : all.size() - 1;
        if (parts.group("id") != null) {
            base = all.stream().map(idOf).toList().indexOf(Id128.parse(parts.group("id")));
            if (base < 0) {
                return Optional.empty();
            }
        }
        long at = base + offset;
        return at >= 0 && at < all.size() ? Optional.of(all.get((int) at)) : Optional.empty();
    }
}

package dev.spelunk.fun.internal.calls;

import dev.spelunk.fun.Fn;
import dev.spelunk.fun.Seq;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A function with some of its arguments fixed. */
public final class Binding implements Fn {
    private final Fn target;
    private final String format;
    private final @Nullable Object[] fixed;

    private Binding(Fn target, String format, @Nullable Object[] fixed) {
        this.target = target;
        this.format = format;
        this.fixed = fixed;
    }

    public static Fn of(Fn target, String format, @Nullable Object[] fixed) {
        for (int i = 0; i < format.length(); i++) {
            char c = format.charAt(i);
            if (c != 'A' && c != '.' && (c != '~' || i < format.length() - 1)) {
                throw new IllegalArgumentException("bad format '" + format + "' at column " + (i + 1) + ": "
                        + (c == '~' ? "'~' must come last" : "'" + c + "' is not one of '.', 'A' and '~'"));
            }
        }
        long wanted = format.chars().filter(c -> c == 'A').count();
        if (wanted != fixed.length) {
            throw new IllegalArgumentException(
                    "the format '" + format + "' has " + wanted + " 'A' for " + fixed.length + " values");
        }
        return new Binding(target, format, fixed);
    }

    public static Fn withPlaceholders(Fn target, @Nullable Object[] arguments) {
        Seq<@Nullable Object> all = Seq.<@Nullable Object>of(arguments);
        String format = all.map(each -> PLACEHOLDER.equals(each) ? '.' : 'A').join("") + "~";
        return new Binding(
                target, format, all.reject(PLACEHOLDER::equals).toList().toArray());
    }

    @Override
    public @Nullable Object call(@Nullable Object... arguments) {
        Iterator<@Nullable Object> given =
                Arrays.<@Nullable Object>asList(Arguments.copy(arguments)).iterator();
        List<@Nullable Object> all = new ArrayList<>();
        int nextFixed = 0;
        for (int i = 0; i < format.length(); i++) {
            switch (format.charAt(i)) {
                case 'A' -> all.add(fixed[nextFixed++]);
                case '.' -> all.add(given.hasNext() ? given.next() : null);
                default -> given.forEachRemaining(all::add);
            }
        }
        return target.call(all.toArray());
    }
}

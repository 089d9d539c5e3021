package dev.spelunk.fun.internal.calls;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Reads the array of a variadic call. Java passes a lone null as a null array, which here is one null argument. */
public final class Arguments {
    private Arguments() {}

    public static @Nullable Object[] copy(@Nullable Object @Nullable [] arguments) {
        return arguments == null ? new Object[1] : Arrays.copyOf(arguments, arguments.length, Object[].class);
    }

    /** A missing argument is null. The function that receives it checks the type. */
    @SuppressWarnings({"unchecked", "TypeParameterUnusedInFormals", "NullAway"})
    public static <T extends @Nullable Object> T at(@Nullable Object @Nullable [] arguments, int index) {
        return arguments == null || index >= arguments.length ? null : (T) arguments[index];
    }

    public static @Nullable Object[] filled(@Nullable Object @Nullable [] arguments, @Nullable Object[] defaults) {
        @Nullable Object[] given = copy(arguments);
        @Nullable Object[] all = Arrays.copyOf(given, Math.max(given.length, defaults.length));
        for (int i = 0; i < defaults.length; i++) {
            all[i] = all[i] == null ? defaults[i] : all[i];
        }
        return all;
    }
}

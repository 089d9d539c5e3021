package dev.spelunk.libc.internal.call;

import java.lang.reflect.Field;
import java.util.HashMap;
import java.util.Map;

/** The names of error and signal numbers, from the headers: glibc tells them only from 2.32 on. */
public final class NumberNames {
    public static final Map<Integer, String> ERRORS = of(ErrorNumbers.class);
    public static final Map<Integer, String> SIGNALS = of(SignalNumbers.class);

    private NumberNames() {}

    private static Map<Integer, String> of(Class<?> constants) {
        Map<Integer, String> names = new HashMap<>();
        try {
            for (Field field : constants.getFields()) {
                names.put(field.getInt(null), field.getName());
            }
        } catch (IllegalAccessException e) {
            throw new AssertionError(e);
        }
        return Map.copyOf(names);
    }
}

package dev.spelunk.libc.internal.call;

import java.util.Collection;
import java.util.Collections;
import java.util.EnumSet;
import java.util.Set;
import java.util.function.ToIntFunction;

/** Converts between sets of enum constants and C's bit masks. */
public final class Flags {
    private Flags() {}

    public static <E extends Enum<E>> int mask(Collection<E> flags, ToIntFunction<E> bits) {
        int mask = 0;
        for (E flag : flags) {
            mask |= bits.applyAsInt(flag);
        }
        return mask;
    }

    public static <E extends Enum<E>> Set<E> set(int mask, Class<E> type, ToIntFunction<E> bits) {
        Set<E> flags = EnumSet.noneOf(type);
        for (E flag : type.getEnumConstants()) {
            if (bits.applyAsInt(flag) != 0 && (mask & bits.applyAsInt(flag)) == bits.applyAsInt(flag)) {
                flags.add(flag);
            }
        }
        return Collections.unmodifiableSet(flags);
    }
}

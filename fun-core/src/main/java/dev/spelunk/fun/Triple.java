package dev.spelunk.fun;

import org.jspecify.annotations.Nullable;

/** Three values, any of which may be null. */
public record Triple<A extends @Nullable Object, B extends @Nullable Object, C extends @Nullable Object>(
        A first, B second, C third) {
    @Override
    public String toString() {
        return "(" + first + ", " + second + ", " + third + ")";
    }
}

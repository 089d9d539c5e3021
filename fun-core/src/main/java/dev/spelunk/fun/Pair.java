package dev.spelunk.fun;

import org.jspecify.annotations.Nullable;

/** Two values, either of which may be null. */
public record Pair<A extends @Nullable Object, B extends @Nullable Object>(A first, B second) {
    @Override
    public String toString() {
        return "(" + first + ", " + second + ")";
    }
}

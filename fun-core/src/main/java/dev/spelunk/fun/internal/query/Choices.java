package dev.spelunk.fun.internal.query;

import java.util.List;
import java.util.Locale;

/** Names in lower case, which a query may give in any case, or as enum constants. */
record Choices(List<String> names) implements Domain {
    @Override
    public List<?> read(Object constant, boolean ordering) {
        String name = constant.toString().toLowerCase(Locale.ROOT);
        if (ordering ? constant instanceof String : names.contains(name)) {
            return List.of(name);
        }
        throw Domain.mismatch("one of " + String.join(", ", names), constant);
    }
}

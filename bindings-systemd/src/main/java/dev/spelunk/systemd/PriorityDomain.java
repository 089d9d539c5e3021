package dev.spelunk.systemd;

import dev.spelunk.fun.internal.query.Domain;
import dev.spelunk.fun.internal.query.Scalar;
import java.util.List;

/** Lets a query give a {@link Priority}, or its keyword, for the number in {@code PRIORITY}. */
record PriorityDomain() implements Domain {
    @Override
    public List<?> read(Object constant, boolean ordering) {
        for (Priority priority : Priority.values()) {
            if (constant instanceof String text && priority.isCalled(text)) {
                return List.of((long) priority.level());
            }
        }
        // A writer can put any text there, so any can be looked for; but only numbers have a useful order.
        if (ordering && !Scalar.isNumber(constant)) {
            throw Domain.mismatch("a number from 0 to 7, or a keyword such as 'err'", constant);
        }
        return List.of(constant);
    }
}

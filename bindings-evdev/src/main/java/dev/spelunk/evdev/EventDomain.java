package dev.spelunk.evdev;

import dev.spelunk.fun.internal.query.Domain;
import java.util.List;
import java.util.stream.IntStream;

/** An event's row has the usual name of its type and its code. A query may also give an alias, or the number. */
enum EventDomain implements Domain {
    TYPE("a name such as 'EV_KEY'"),
    CODE("a name such as 'KEY_A'");

    private final String expected;

    EventDomain(String expected) {
        this.expected = expected;
    }

    @Override
    public List<?> read(Object constant, boolean ordering) {
        if (ordering && !(constant instanceof String)) {
            throw Domain.mismatch(expected + ", which is ordered as text", constant);
        }
        List<String> names = ordering ? List.of(constant.toString()) : names(constant);
        if (names.isEmpty()) {
            throw Domain.mismatch(expected, constant);
        }
        return names;
    }

    private List<String> names(Object constant) {
        String text = constant instanceof EventCode code ? nameOf(code) : constant.toString();
        if (text.matches("[0-9]{1,5}")) {
            return constant instanceof Long ? numbered(Integer.parseInt(text)) : List.of(text);
        }
        if (this == TYPE) {
            return EventCode.typeNamed(text).isPresent() ? List.of(text) : List.of();
        }
        return EventCode.named(text).map(EventCode::name).stream().toList();
    }

    private String nameOf(EventCode code) {
        return this == TYPE ? code.typeName() : code.name();
    }

    // A code's number has another name in each type.
    private List<String> numbered(int number) {
        return this == TYPE
                ? List.of(Names.type(number))
                : IntStream.range(0, Codes.EV_CNT)
                        .mapToObj(type -> Names.code(type, number))
                        .distinct()
                        .toList();
    }
}

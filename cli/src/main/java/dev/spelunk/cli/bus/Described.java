package dev.spelunk.cli.bus;

import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Stream;

/**
 * An interface, or one of its members, as introspection XML describes it. All names and types in it have been checked.
 *
 * @param comment the XML comment before it, which is anybody's text
 * @param parts the members of an interface, or the arguments of a method or a signal
 */
record Described(
        Kind kind,
        String name,
        String type,
        String direction,
        String comment,
        AtomicBoolean deprecated,
        List<Described> parts) {
    enum Kind {
        INTERFACE,
        METHOD,
        SIGNAL,
        PROPERTY,
        ARG
    }

    List<Described> parts(Kind wanted) {
        return parts.stream().filter(part -> part.kind == wanted).toList();
    }

    /** A method's arguments that go in, or those that come out. */
    List<Described> arguments(String wanted) {
        return parts.stream().filter(part -> part.direction.equals(wanted)).toList();
    }

    /** What has to be equal for two descriptions to mean the same on the bus. */
    String shape() {
        Stream<String> inside = parts.stream().map(Described::shape);
        return kind + " " + (kind == Kind.ARG ? "" : name) + " " + type + " " + direction
                + (kind == Kind.INTERFACE ? inside.sorted() : inside).toList();
    }
}

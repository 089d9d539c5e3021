package dev.spelunk.libc.internal.proc;

import java.util.Optional;
import java.util.stream.Stream;

/** What the path of a control group says of systemd's units. */
public final class UnitPaths {
    private UnitPaths() {}

    /** The system unit that the group belongs to. */
    public static Optional<String> unit(String cgroup) {
        return belowSlices(cgroup)
                .findFirst()
                .filter(part -> part.matches(".+\\.(service|scope|socket|mount|swap)"))
                .map(part -> part.startsWith("_") ? part.substring(1) : part);
    }

    /** The same if it is the unit's own group, and not one below that. */
    public static Optional<String> ownUnit(String cgroup) {
        return unit(cgroup).filter(_ -> belowSlices(cgroup).count() == 1);
    }

    private static Stream<String> belowSlices(String cgroup) {
        return Stream.of(cgroup.split("/", -1))
                .filter(part -> !part.isEmpty())
                .dropWhile(part -> part.endsWith(".slice"));
    }
}

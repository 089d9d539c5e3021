package dev.spelunk.libc.process;

import static dev.spelunk.libc.raw.LibC.*;

import java.nio.file.Path;
import java.util.Collections;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/**
 * What a child and its descendants may reach, for {@link Spawn#sandbox}. Landlock enforces it, and it needs no root. A
 * sandbox is immutable: each method returns a wider one. Descriptors that the child is given work whatever it says.
 */
public final class Sandbox {
    /** A kind of limit that the kernel can enforce. */
    public enum Restriction {
        /** Files are read, run, written, made, renamed and removed only where that is allowed. It takes Linux 5.13. */
        FILES(1, "5.13"),
        /** Files are truncated only where they may be written. It takes Linux 6.2. */
        TRUNCATION(3, "6.2"),
        /** TCP binds and connects only to the ports that are allowed. It takes Linux 6.7. */
        TCP(4, "6.7");

        final int version;
        final String linux;

        Restriction(int version, String linux) {
            this.version = version;
            this.linux = linux;
        }
    }

    record PathRule(Path path, boolean writable) {}

    record PortRule(int port, int right) {}

    private static final Sandbox CLOSED = new Sandbox(List.of(), List.of(), false, false);
    private static final int LAST_PORT = 0xffff;

    final List<PathRule> paths;
    final List<PortRule> ports;
    final boolean bestEffort;
    private final boolean anyTcp;

    private Sandbox(List<PathRule> paths, List<PortRule> ports, boolean anyTcp, boolean bestEffort) {
        this.paths = paths;
        this.ports = ports;
        this.anyTcp = anyTcp;
        this.bestEffort = bestEffort;
    }

    /** Allows no file and no TCP port, not even the program itself. */
    public static Sandbox closed() {
        return CLOSED;
    }

    /** Allows reading and running these files, and all below these directories. They must exist when the child starts. */
    public Sandbox read(Path... paths) {
        return with(paths, false);
    }

    /** As {@link #read}, and also allows writing, making, renaming and removing there. Device nodes cannot be made. */
    public Sandbox write(Path... paths) {
        return with(paths, true);
    }

    /** Allows connecting to a TCP port, on any host. */
    public Sandbox connectTcp(int port) {
        return with(port, SPELUNK_LANDLOCK_CONNECT_TCP());
    }

    /** Allows binding a TCP port. The port 0 allows one that the kernel chooses. */
    public Sandbox bindTcp(int port) {
        return with(port, SPELUNK_LANDLOCK_BIND_TCP());
    }

    /** Leaves TCP free. */
    public Sandbox anyTcp() {
        return new Sandbox(paths, ports, true, bestEffort);
    }

    /** Lets the child start even if the kernel enforces only a part of this, or nothing. See {@link #enforced()}. */
    public Sandbox bestEffort() {
        return new Sandbox(paths, ports, anyTcp, true);
    }

    /** Those of its restrictions that this kernel enforces. It is empty where Landlock is missing or switched off. */
    public Set<Restriction> enforced() {
        int version = Landlock.version();
        Set<Restriction> enforced = wanted();
        enforced.removeIf(restriction -> restriction.version > version);
        return Collections.unmodifiableSet(enforced);
    }

    Set<Restriction> wanted() {
        return EnumSet.range(Restriction.FILES, anyTcp ? Restriction.TRUNCATION : Restriction.TCP);
    }

    private Sandbox with(Path[] more, boolean writable) {
        Stream<PathRule> added = Stream.of(more).map(path -> new PathRule(path.toAbsolutePath(), writable));
        return new Sandbox(Stream.concat(paths.stream(), added).toList(), ports, anyTcp, bestEffort);
    }

    private Sandbox with(int port, int right) {
        if (port < 0 || port > LAST_PORT) {
            throw new IllegalArgumentException("a port is from 0 to " + LAST_PORT + ", not " + port);
        }
        List<PortRule> all = Stream.concat(ports.stream(), Stream.of(new PortRule(port, right)))
                .toList();
        return new Sandbox(paths, all, anyTcp, bestEffort);
    }
}

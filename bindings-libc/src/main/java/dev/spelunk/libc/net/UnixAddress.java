package dev.spelunk.libc.net;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.spelunk.libc.internal.call.CStrings;
import dev.spelunk.libc.internal.call.PathBytes;
import dev.spelunk.libc.raw.LibC;
import dev.spelunk.libc.raw.sockaddr_un;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The name of a Unix socket: a path, an abstract name that is in no file system, or none. Immutable. */
public final class UnixAddress {
    private static final long OFFSET = sockaddr_un.sun_path$offset();
    private static final long ROOM = sockaddr_un.sun_path$layout().byteSize();

    /** As the kernel has it: an abstract name starts with a NUL. */
    private final byte[] name;

    private UnixAddress(byte[] name) {
        if (name.length > ROOM) {
            throw new IllegalArgumentException(
                    "a Unix socket's name has at most " + ROOM + " bytes, not " + name.length);
        }
        this.name = name;
    }

    /** A socket in the file system. The file stays after the socket is closed. */
    public static UnixAddress of(Path path) {
        return new UnixAddress(CStrings.encode(path.toString().isEmpty() ? Path.of(".") : path));
    }

    /** An abstract name, which goes away with its socket. */
    public static UnixAddress ofAbstract(String name) {
        return new UnixAddress(CStrings.utf8("\0" + requireNonNull(name)));
    }

    static UnixAddress decode(MemorySegment address) {
        byte[] name = address.asSlice(Math.min(OFFSET, address.byteSize())).toArray(JAVA_BYTE);
        boolean endsInNul = name.length > 0 && name[0] != 0 && name[name.length - 1] == 0;
        return new UnixAddress(endsInNul ? Arrays.copyOf(name, name.length - 1) : name);
    }

    MemorySegment encode(Arena arena) {
        MemorySegment address = sockaddr_un.allocate(arena);
        sockaddr_un.sun_family(address, (short) LibC.AF_UNIX());
        sockaddr_un.sun_path(address).copyFrom(MemorySegment.ofArray(name));
        return address.asSlice(0, OFFSET + name.length);
    }

    /** The path, unless this is abstract or unnamed. */
    public Optional<Path> path() {
        return name.length == 0 || name[0] == 0 ? Optional.empty() : Optional.of(PathBytes.toPath(name));
    }

    /** Whether this is the address of a socket that was never bound. */
    public boolean isUnnamed() {
        return name.length == 0;
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof UnixAddress address && Arrays.equals(name, address.name);
    }

    @Override
    public int hashCode() {
        return Arrays.hashCode(name);
    }

    /** The path, or the abstract name after an {@code @}. */
    @Override
    public String toString() {
        return isUnnamed() ? "(unnamed)" : new String(name, UTF_8).replace('\0', '@');
    }
}

package dev.spelunk.libc.fs;

import static dev.spelunk.libc.raw.LibC.*;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.spelunk.fun.Bytes;
import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.Fd;
import dev.spelunk.libc.internal.call.CFunction;
import dev.spelunk.libc.internal.call.Sized;
import java.lang.foreign.Arena;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;

/** The extended attributes of one file. It holds nothing open, and asks the kernel each time; any thread may use it. */
public final class Xattrs {
    private record Calls(CFunction get, CFunction set, CFunction list, CFunction remove) {
        Calls(String prefix) {
            this(
                    CFunction.libc(prefix + "getxattr"),
                    CFunction.libc(prefix + "setxattr"),
                    CFunction.libc(prefix + "listxattr"),
                    CFunction.libc(prefix + "removexattr"));
        }
    }

    private static final Calls BY_PATH = new Calls("");
    private static final Calls BY_LINK = new Calls("l");
    private static final Calls BY_FD = new Calls("f");

    private final Calls calls;
    private final Object file;

    private Xattrs(Calls calls, Object file) {
        this.calls = calls;
        this.file = requireNonNull(file);
    }

    /** Of the file at {@code path}, following symbolic links. */
    public static Xattrs of(Path path) {
        return new Xattrs(BY_PATH, path);
    }

    /** Of an open file, which stays the caller's. */
    public static Xattrs of(Fd fd) {
        return new Xattrs(BY_FD, fd);
    }

    /** Of a symbolic link itself. */
    public static Xattrs ofLink(Path link) {
        return new Xattrs(BY_LINK, link);
    }

    /** The names that this user may see, such as {@code user.origin}. */
    public List<String> names() {
        String all = new String(Sized.read(calls.list, file), UTF_8);
        return all.isEmpty()
                ? List.of()
                : List.of(all.substring(0, all.length() - 1).split("\0", -1));
    }

    /** An attribute's value, or empty if it is not set. */
    public Optional<Bytes> get(String name) {
        try {
            return Optional.of(Bytes.of(Sized.read(calls.get, file, name)));
        } catch (ErrnoException failure) {
            if (failure.errno() != ENODATA()) {
                throw failure;
            }
            return Optional.empty();
        }
    }

    /** Creates or replaces an attribute. */
    public void set(String name, Bytes value) {
        try (Arena arena = Arena.ofConfined()) {
            calls.set.call(file, name, arena.allocateFrom(C_CHAR, value.toArray()), (long) value.length(), 0);
        }
    }

    /** Removes an attribute. Returns false if it was not set. */
    public boolean remove(String name) {
        long result = calls.remove.attempt(file, name);
        if (result < 0 && result != -ENODATA()) {
            throw calls.remove.failure((int) -result, file, name);
        }
        return result == 0;
    }
}

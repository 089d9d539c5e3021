package dev.spelunk.libc.bind;

import dev.spelunk.fun.Bytes;
import dev.spelunk.libc.internal.call.CStrings;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.SegmentAllocator;
import java.nio.file.Path;
import java.util.Optional;

/** Text to and from C strings, in any locale. Text with a NUL, which C would cut, is an {@link IllegalArgumentException}. */
public final class NativeText {
    private NativeText() {}

    /** A C string in UTF-8. */
    public static MemorySegment allocate(SegmentAllocator allocator, String text) {
        return CStrings.allocate(allocator, text);
    }

    /** A C string with the exact bytes of a path. */
    public static MemorySegment allocate(SegmentAllocator allocator, Path path) {
        return CStrings.allocate(allocator, path);
    }

    /** A C string with these bytes. */
    public static MemorySegment allocate(SegmentAllocator allocator, Bytes bytes) {
        return CStrings.allocate(allocator, bytes);
    }

    /** A copy of the string that a generated function returned, read as UTF-8; empty for {@code NULL}. */
    public static Optional<String> text(MemorySegment pointer) {
        return Optional.ofNullable(CStrings.text(pointer));
    }

    /** The same as its exact bytes. */
    public static Optional<Bytes> bytes(MemorySegment pointer) {
        return pointer.address() == 0 ? Optional.empty() : Optional.of(Bytes.of(CStrings.bytes(pointer)));
    }
}

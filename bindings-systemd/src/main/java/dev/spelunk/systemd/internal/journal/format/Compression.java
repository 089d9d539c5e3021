package dev.spelunk.systemd.internal.journal.format;

import dev.spelunk.libc.internal.call.CFunction;
import dev.spelunk.systemd.internal.lz4.LibLz4;
import dev.spelunk.systemd.internal.lzma.LibLzma;
import dev.spelunk.systemd.internal.zstd.LibZstd;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import org.jspecify.annotations.Nullable;

/** Decompresses a field with the system's libraries, each loaded on first use. C sees a copy, never a mapped file. */
final class Compression {
    private static final int XZ = 1;
    private static final int LZ4 = 2;
    private static final int ZSTD = 4;
    // What each format can compress into one byte at best. A size beyond that is a lie, and gets no memory.
    private static final long ZSTD_RATIO = 44_000;
    private static final long LZ4_RATIO = 256;
    private static final long XZ_MEMORY = 128 << 20;

    // Through the raw layer, each of these would link a shape of call of its own, which a short search cannot earn
    // back.
    private static final class Zstd {
        static final CFunction SIZE = CFunction.of(LibZstd.class, "ZSTD_getFrameContentSize");
        static final CFunction DECOMPRESS = CFunction.of(LibZstd.class, "ZSTD_decompress");
    }

    private Compression() {}

    /**
     * Returns null for bytes that are damaged, or that decompress to more than {@code limit}.
     *
     * @throws ErrnoException that names the package, if the library is missing
     */
    static byte @Nullable [] decompress(int flags, byte[] compressed, int limit) {
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment from = arena.allocateFrom(ValueLayout.JAVA_BYTE, compressed);
            return switch (flags) {
                case XZ -> xz(from, limit, arena);
                case LZ4 -> lz4(from, limit, arena);
                case ZSTD -> zstd(from, limit, arena);
                default -> null;
            };
        }
    }

    private static byte @Nullable [] zstd(MemorySegment from, int limit, Arena arena) {
        dev.spelunk.systemd.internal.zstd.Library.load();
        long size = Zstd.SIZE.capture(from, from.byteSize()).value();
        if (size <= 0 || size > Math.min(limit, from.byteSize() * ZSTD_RATIO)) {
            return null;
        }
        MemorySegment to = arena.allocate(size);
        return Zstd.DECOMPRESS.capture(to, size, from, from.byteSize()).value() == size
                ? to.toArray(ValueLayout.JAVA_BYTE)
                : null;
    }

    /** The size comes first, and then one block. */
    private static byte @Nullable [] lz4(MemorySegment from, int limit, Arena arena) {
        dev.spelunk.systemd.internal.lz4.Library.load();
        long size = from.byteSize() <= Long.BYTES ? 0 : from.get(ValueLayout.JAVA_LONG_UNALIGNED, 0);
        if (size <= 0 || size > Math.min(limit, from.byteSize() * LZ4_RATIO)) {
            return null;
        }
        MemorySegment to = arena.allocate(size);
        MemorySegment block = from.asSlice(Long.BYTES);
        return LibLz4.LZ4_decompress_safe(block, to, (int) block.byteSize(), (int) size) == size
                ? to.toArray(ValueLayout.JAVA_BYTE)
                : null;
    }

    /** A stream does not tell its size in front, so the room grows until it is enough. */
    private static byte @Nullable [] xz(MemorySegment from, int limit, Arena arena) {
        dev.spelunk.systemd.internal.lzma.Library.load();
        for (long room = Math.min(limit, from.byteSize() * 8 + 4096); ; room = Math.min(limit, room * 8)) {
            try (Arena attempt = Arena.ofConfined()) {
                MemorySegment to = attempt.allocate(room);
                MemorySegment written = arena.allocate(ValueLayout.JAVA_LONG);
                int result = LibLzma.lzma_stream_buffer_decode(
                        arena.allocateFrom(ValueLayout.JAVA_LONG, XZ_MEMORY),
                        0,
                        MemorySegment.NULL,
                        from,
                        arena.allocate(ValueLayout.JAVA_LONG),
                        from.byteSize(),
                        to,
                        written,
                        room);
                if (result == LibLzma.LZMA_OK()) {
                    return to.asSlice(0, written.get(ValueLayout.JAVA_LONG, 0)).toArray(ValueLayout.JAVA_BYTE);
                } else if (result != LibLzma.LZMA_BUF_ERROR() || room == limit) {
                    return null;
                }
            }
        }
    }
}

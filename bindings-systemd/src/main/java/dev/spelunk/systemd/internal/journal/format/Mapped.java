package dev.spelunk.systemd.internal.journal.format;

import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.raw.LibC;
import dev.spelunk.systemd.Id128;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/**
 * The bytes of a file. They are read through buffers, which are quick long before the JIT has compiled anything, unlike
 * segments. A read of what another process has cut off yields anything, and an {@link InternalError} soon after.
 */
final class Mapped implements AutoCloseable {
    // The JVM dies when the kernel's usual limit of 65,530 leaves it no mapping for itself.
    private static final int MOST_MAPPINGS = 40_000;
    private static final AtomicInteger MAPPINGS = new AtomicInteger();
    private static final int WINDOW_BITS = 30;
    private static final int IN_WINDOW = (1 << WINDOW_BITS) - 1;
    private static final long LARGEST = 1L << 35;

    final long size;
    private final @Nullable Arena arena;
    // One starts at each GiB and is up to two long, so any field lies within one.
    private final ByteBuffer[] windows;
    private final ByteBuffer first;
    private final AtomicInteger users = new AtomicInteger(1);

    @SuppressWarnings("MustBeClosedChecker") // the arena is closed with this object
    Mapped(FileChannel channel, Path path) throws IOException {
        size = channel.size();
        if (size > LARGEST) {
            throw new ErrnoException("mmap", path.toString(), LibC.EFBIG(), "a journal file has up to 32 GiB");
        }
        arena = Arena.ofShared();
        try {
            if (MAPPINGS.incrementAndGet() > MOST_MAPPINGS) {
                throw new ErrnoException(
                        "mmap", path.toString(), LibC.ENOMEM(), MOST_MAPPINGS + " journal files are open already");
            }
            MemorySegment whole = channel.map(FileChannel.MapMode.READ_ONLY, 0, size, arena);
            windows = new ByteBuffer[(int) (size >>> WINDOW_BITS) + 1];
            for (int i = 0; i < windows.length; i++) {
                long start = (long) i << WINDOW_BITS;
                windows[i] = whole.asSlice(start, Math.min(size - start, Integer.MAX_VALUE - 8))
                        .asByteBuffer()
                        .order(ByteOrder.LITTLE_ENDIAN);
            }
            first = windows[0];
        } catch (IOException | RuntimeException failure) {
            MAPPINGS.decrementAndGet();
            arena.close();
            throw failure;
        }
    }

    /** Bytes that are few enough to stay in the heap. */
    Mapped(byte[] bytes) {
        size = bytes.length;
        arena = null;
        first = ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
        windows = new ByteBuffer[] {first};
    }

    /** Maps a temporary file. An interrupt would close its channel, and mapping is not waiting. */
    static Mapped of(RandomAccessFile file, Path name) throws IOException {
        boolean interrupted = Thread.interrupted();
        try {
            return new Mapped(file.getChannel(), name);
        } finally {
            if (interrupted) {
                Thread.currentThread().interrupt();
            }
        }
    }

    long u64(long at) {
        return window(at).getLong((int) at & IN_WINDOW);
    }

    long u32(long at) {
        return window(at).getInt((int) at & IN_WINDOW) & 0xFFFF_FFFFL;
    }

    int u8(long at) {
        return window(at).get((int) at & IN_WINDOW) & 0xFF;
    }

    Id128 id(long at) {
        return new Id128(Long.reverseBytes(u64(at)), Long.reverseBytes(u64(at + 8)));
    }

    void copy(long at, byte[] to, int length) {
        window(at).get((int) at & IN_WINDOW, to, 0, length);
    }

    byte[] copy(long at, int length) {
        byte[] bytes = new byte[length];
        copy(at, bytes, length);
        return bytes;
    }

    private ByteBuffer window(long at) {
        return at <= IN_WINDOW ? first : windows[(int) (at >>> WINDOW_BITS)];
    }

    /** Counts one more user. It is unmapped when the last has closed it. */
    void share() {
        users.incrementAndGet();
    }

    @Override
    public void close() {
        if (users.decrementAndGet() == 0 && arena != null) {
            arena.close();
            MAPPINGS.decrementAndGet();
        }
    }
}

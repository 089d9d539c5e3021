package dev.spelunk.libc;

import static dev.spelunk.libc.raw.LibC.*;
import static java.util.Objects.requireNonNull;

import dev.spelunk.libc.internal.call.CFunction;
import dev.spelunk.libc.internal.call.Descriptor;
import dev.spelunk.libc.internal.io.BatchedReads;
import dev.spelunk.libc.internal.io.FdCalls;
import dev.spelunk.libc.internal.io.FdChannel;
import dev.spelunk.libc.internal.io.PageCache;
import dev.spelunk.libc.internal.io.Transfer;
import dev.spelunk.libc.internal.io.Vectored;
import dev.spelunk.libc.internal.wait.Deadline;
import dev.spelunk.libc.internal.wait.Waiting;
import java.io.ByteArrayOutputStream;
import java.io.InputStream;
import java.io.OutputStream;
import java.lang.foreign.MemorySegment;
import java.nio.channels.Channels;
import java.nio.channels.SeekableByteChannel;
import java.nio.file.Path;
import java.time.Duration;
import java.util.BitSet;
import java.util.List;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/**
 * An owned file descriptor, close-on-exec unless you say otherwise. Any threads may use it, also at once. Closing it
 * twice does nothing, using it afterwards throws {@link IllegalStateException}, and a forgotten one is reclaimed.
 *
 * <p>A read or write that has to wait uses no CPU and does not hold a virtual thread's carrier. A close from another
 * thread ends the wait with {@code IllegalStateException}; an interrupt ends it with an {@link ErrnoException} of
 * {@code EINTR}, and a timeout with one of {@code ETIMEDOUT}. Segments may be native or on the heap.
 */
public sealed interface Fd extends AutoCloseable permits Descriptor {
    /** Where a {@link #seek} counts from. */
    enum Whence {
        /** The start of the file. */
        START,
        /** The current position. */
        CURRENT,
        /** The end of the file. */
        END,
        /** Goes to the next data at or after the offset. */
        DATA,
        /** Goes to the next hole at or after the offset. */
        HOLE
    }

    /** The kind of a whole-file {@code flock}. */
    enum Lock {
        /** Many may hold it at once. */
        SHARED,
        /** Only one may hold it. */
        EXCLUSIVE
    }

    /** What to expect of the reads to come. */
    enum Advice {
        /** Nothing special. */
        NORMAL(POSIX_FADV_NORMAL()),
        /** In no order: do not read ahead. It holds for all reads of this open file, whatever the range. */
        RANDOM(POSIX_FADV_RANDOM()),
        /** In order: read far ahead. It holds for all reads of this open file, whatever the range. */
        SEQUENTIAL(POSIX_FADV_SEQUENTIAL()),
        /** Once only: let the pages go early. Linux ignores it before 6.3. */
        NO_REUSE(POSIX_FADV_NOREUSE()),
        /** Soon: start reading the beginning of the range. {@link Fd#readAhead} asks for all of it. */
        WILL_NEED(POSIX_FADV_WILLNEED()),
        /** Not soon: drop the range from the cache. Pages stay that are dirty, mapped or only partly within it. */
        DONT_NEED(POSIX_FADV_DONTNEED());

        private final int code;

        Advice(int code) {
            this.code = code;
        }
    }

    /** Opens a file. One that this creates gets the mode 0666, less the umask. */
    static Fd open(Path path, OpenFlag... flags) {
        return open(path, 0666, flags);
    }

    /** Opens a file. One that this creates gets {@code mode}, less the umask. */
    static Fd open(Path path, int mode, OpenFlag... flags) {
        return FdCalls.open(path, OpenFlag.mask(List.of(flags)), mode);
    }

    /** Creates a file in memory, which can be sealed. The name only labels it. */
    static Fd memfd(String name) {
        return FdCalls.MEMFD.open("memfd:" + name, name, MFD_CLOEXEC() | MFD_ALLOW_SEALING());
    }

    /** Takes over a descriptor from the raw layer, with the flags that it has. Nothing else may close it afterwards. */
    static Fd adopt(int number) {
        CFunction.check((int) FdCalls.FCNTL.attempt(number, F_GETFD(), 0L), "fcntl", "descriptor " + number);
        return Descriptor.own(number, "descriptor " + number);
    }

    /** A copy of a descriptor that stays someone else's, such as 0 for standard input. */
    static Fd duplicate(int number) {
        return Descriptor.duplicate(number, "descriptor " + number);
    }

    /** A second descriptor for the same open file, with the same position. */
    default Fd duplicate() {
        return FdCalls.FCNTL.open(toString(), this, F_DUPFD_CLOEXEC(), 0L);
    }

    /** Opens a file relative to this directory. */
    default Fd openAt(Path path, OpenFlag... flags) {
        return openAt(path, 0666, flags);
    }

    /** Opens a file relative to this directory. One that this creates gets {@code mode}, less the umask. */
    default Fd openAt(Path path, int mode, OpenFlag... flags) {
        return FdCalls.OPENAT.open(path, this, path, OpenFlag.mask(List.of(flags)), mode);
    }

    /** The number, for the raw layer. It is valid while this is open and reachable; {@link #withNumber} sees to both. */
    int number();

    /** Runs {@code body} with the number, which stays valid meanwhile even if another thread closes this. */
    default <R extends @Nullable Object> R withNumber(IntFunction<R> body) {
        int number = Descriptor.of(this).acquire();
        try {
            return body.apply(number);
        } finally {
            Descriptor.of(this).release();
        }
    }

    /**
     * The same as {@link #withNumber}. It does not close the descriptor.
     *
     * @deprecated Kotlin picks this over its own {@code use}, which closes. Call {@link #withNumber}; or in Kotlin, to
     *     close, write {@code (fd as AutoCloseable).use { }}.
     */
    @Deprecated(since = "0.3.0")
    default <R extends @Nullable Object> R use(IntFunction<R> body) {
        return withNumber(body);
    }

    /** Whether it has not been closed. */
    boolean isOpen();

    /** Closes it, and wakes all who wait on it. It reports no write error: {@link #sync()} first where that matters. */
    @Override
    void close();

    /** Reads what is there, waiting for at least one byte. Returns the count, or -1 at the end. */
    default long read(MemorySegment into) {
        return Transfer.read(this, into, Transfer.HERE, Deadline.NEVER);
    }

    /** As {@link #read(MemorySegment)}, with a timeout. */
    default long read(MemorySegment into, Duration timeout) {
        return Transfer.read(this, into, Transfer.HERE, Deadline.after(timeout));
    }

    /** As {@link #read(MemorySegment)}, into an array. */
    default int read(byte[] into) {
        return (int) read(MemorySegment.ofArray(into));
    }

    /** As {@link #read(MemorySegment)}, filling the segments in turn with one call. */
    default long read(List<MemorySegment> into) {
        return Vectored.read(this, List.copyOf(into), Transfer.HERE);
    }

    /** Reads until the segment is full. Returns the count, which is less only at the end. */
    default long readFully(MemorySegment into) {
        return Transfer.fill(this, into, Transfer.HERE);
    }

    /** Reads up to the end. */
    default byte[] readAllBytes() {
        ByteArrayOutputStream all = new ByteArrayOutputStream();
        byte[] buffer = new byte[BUFSIZ()];
        for (int count = read(buffer); count >= 0; count = read(buffer)) {
            all.write(buffer, 0, count);
        }
        return all.toByteArray();
    }

    /** Fills the segment from {@code offset}, leaving the position alone. Returns the count, less only at the end. */
    default long readAt(long offset, MemorySegment into) {
        return Transfer.fill(this, into, Transfer.requireOffset(offset));
    }

    /** As {@link #readAt(long, MemorySegment)}, into an array. */
    default int readAt(long offset, byte[] into) {
        return (int) readAt(offset, MemorySegment.ofArray(into));
    }

    /** Fills the segments in turn with one call, from {@code offset}. Returns the count, which is 0 past the end. */
    default long readAt(long offset, List<MemorySegment> into) {
        return Math.max(0, Vectored.read(this, List.copyOf(into), Transfer.requireOffset(offset)));
    }

    /**
     * Fills each buffer from the offset at its index, and returns the counts, which are less only at the end of the file.
     * The disk gets the reads together if this {@link #usesIoUring()}; otherwise {@code pread} gives the same results.
     *
     * <p>It blocks in the kernel as any disk read does, and ignores an interrupt. No read is under way once it has returned
     * or thrown. If a range fails, the others are still read, and the exception names the first that failed. Buffers of a
     * confined arena are filled in place, and others through a copy. They should not overlap.
     */
    default int[] readEach(long[] offsets, List<MemorySegment> buffers) {
        return BatchedReads.read(this, offsets.clone(), List.copyOf(buffers));
    }

    /** Whether {@link #readEach} goes through io_uring. That takes a file or a disk, Linux 5.6, and no policy against it. */
    default boolean usesIoUring() {
        return BatchedReads.usesRing(this);
    }

    /** Writes all of the data, waiting for room as needed. */
    default void write(MemorySegment data) {
        Transfer.write(this, data, Transfer.HERE, Deadline.NEVER);
    }

    /** As {@link #write(MemorySegment)}, with a timeout, after which a part may have been written. */
    default void write(MemorySegment data, Duration timeout) {
        Transfer.write(this, data, Transfer.HERE, Deadline.after(timeout));
    }

    /** As {@link #write(MemorySegment)}, from an array. */
    default void write(byte[] data) {
        write(MemorySegment.ofArray(data));
    }

    /** Writes all of the segments, with one call if the kernel takes them. */
    default void write(List<MemorySegment> data) {
        Vectored.write(this, List.copyOf(data), Transfer.HERE);
    }

    /**
     * Writes all of the data at {@code offset}, leaving the position alone. With {@code APPEND}, Linux writes at the
     * end anyway.
     */
    default void writeAt(long offset, MemorySegment data) {
        Transfer.write(this, data, Transfer.requireOffset(offset), Deadline.NEVER);
    }

    /** As {@link #writeAt(long, MemorySegment)}, from an array. */
    default void writeAt(long offset, byte[] data) {
        writeAt(offset, MemorySegment.ofArray(data));
    }

    /** As {@link #writeAt(long, MemorySegment)}, from several segments. */
    default void writeAt(long offset, List<MemorySegment> data) {
        Vectored.write(this, List.copyOf(data), Transfer.requireOffset(offset));
    }

    /**
     * Copies up to {@code limit} bytes from this position to the target's: with {@code copy_file_range} between files,
     * with {@code sendfile} from a file, and else by reading and writing. Returns the count.
     */
    default long copyTo(Fd target, long limit) {
        return FdCalls.copy(this, requireNonNull(target), limit);
    }

    /** Waits until a read would not have to. Returns false after the timeout. */
    default boolean awaitReadable(Duration timeout) {
        return Waiting.await(this, POLLIN(), Deadline.after(timeout));
    }

    /** Waits until a write would not have to. Returns false after the timeout. */
    default boolean awaitWritable(Duration timeout) {
        return Waiting.await(this, POLLOUT(), Deadline.after(timeout));
    }

    /** Moves the position, and returns the new one. */
    default long seek(long offset, Whence whence) {
        int from = switch (whence) {
            case START -> SEEK_SET();
            case CURRENT -> SEEK_CUR();
            case END -> SEEK_END();
            case DATA -> SEEK_DATA();
            case HOLE -> SEEK_HOLE();
        };
        return FdCalls.SEEK.call(this, offset, from);
    }

    /** Cuts the file to {@code size}, or extends it with a hole. */
    default void truncate(long size) {
        FdCalls.TRUNCATE.call(this, size);
    }

    /** Reserves disk space for a range with {@code fallocate}, and extends the file to hold it. */
    default void allocate(long offset, long length) {
        FdCalls.FALLOCATE.call(this, 0, offset, length);
    }

    /** Gives a range's disk space back. It reads as zeros afterwards, and the size stays. */
    default void punchHole(long offset, long length) {
        FdCalls.FALLOCATE.call(this, FALLOC_FL_PUNCH_HOLE() | FALLOC_FL_KEEP_SIZE(), offset, length);
    }

    /** Blocks until data and metadata are on the disk. */
    default void sync() {
        FdCalls.FSYNC.call(this);
    }

    /** Blocks until the data is on the disk. */
    default void syncData() {
        FdCalls.FDATASYNC.call(this);
    }

    /** Tells the kernel what to expect of a range. A length of 0 reaches to the end of the file. */
    default void advise(long offset, long length, Advice advice) {
        PageCache.advise(this, offset, length, advice.code);
    }

    /** Starts reading a range into the page cache, and may block meanwhile. A length of 0 reaches to the end of the file. */
    default void readAhead(long offset, long length) {
        PageCache.readAhead(this, offset, length);
    }

    /** Starts writing a range's dirty pages, with {@code sync_file_range}. A length of 0 reaches to the end of the file. */
    default void startWriteBack(long offset, long length) {
        PageCache.writeBack(this, offset, length, SYNC_FILE_RANGE_WRITE());
    }

    /**
     * As {@link #startWriteBack}, and blocks until the pages are clean. It writes no metadata and leaves the disk's own cache
     * alone, so only {@link #syncData()} makes the data survive a power cut.
     */
    default void writeBack(long offset, long length) {
        PageCache.writeBack(
                this,
                offset,
                length,
                SYNC_FILE_RANGE_WAIT_BEFORE() | SYNC_FILE_RANGE_WRITE() | SYNC_FILE_RANGE_WAIT_AFTER());
    }

    /**
     * Which pages of a range are in the page cache. Bit 0 is the page that holds {@code offset}, and a length of 0 reaches to
     * the end of the file. The file must be open for reading. Unless this process owns it or may write it, that is
     * {@code EPERM}.
     */
    default BitSet cachedPages(long offset, long length) {
        return PageCache.cached(this, offset, length);
    }

    /** Describes the open file. */
    default Stat stat() {
        return Stat.at(this, "", AT_EMPTY_PATH());
    }

    /** Takes an advisory lock, held until {@link #unlock()} or close. Tries every 50 ms; false after the timeout. */
    default boolean lock(Lock kind, Duration timeout) {
        return FdCalls.flock(
                this, requireNonNull(kind) == Lock.SHARED ? LOCK_SH() : LOCK_EX(), Deadline.after(timeout));
    }

    /** Gives up the lock. */
    default void unlock() {
        FdCalls.flock(this, LOCK_UN(), Deadline.NEVER);
    }

    /** Whether {@code O_NONBLOCK} is set. */
    default boolean isNonBlocking() {
        return (FdCalls.FCNTL.call(this, F_GETFL(), 0L) & O_NONBLOCK()) != 0;
    }

    /** Sets {@code O_NONBLOCK}, which all copies of the descriptor share. Reads and writes here wait either way. */
    default void setNonBlocking(boolean on) {
        FdCalls.setStatusFlag(this, O_NONBLOCK(), on);
    }

    /** Whether a program that this process starts goes without the descriptor. */
    default boolean isCloseOnExec() {
        return (FdCalls.FCNTL.call(this, F_GETFD(), 0L) & FD_CLOEXEC()) != 0;
    }

    /** Says whether a program that this process starts goes without the descriptor. */
    default void setCloseOnExec(boolean on) {
        FdCalls.FCNTL.call(this, F_SETFD(), on ? (long) FD_CLOEXEC() : 0L);
    }

    /** Any {@code fcntl} whose argument is a number, such as {@code F_SETPIPE_SZ} or {@code F_ADD_SEALS}. */
    default int fcntl(int command, int argument) {
        return FdCalls.fcntl(this, command, argument);
    }

    /** An {@code ioctl} whose argument is a number. */
    default int ioctl(long request, int argument) {
        return (int) FdCalls.IOCTL.call(this, request, (long) argument);
    }

    /** An {@code ioctl} whose argument is memory, which the kernel reads, fills, or both. */
    default int ioctl(long request, MemorySegment argument) {
        return FdCalls.ioctl(this, request, argument);
    }

    /** A stream that reads from this. Closing either closes both. */
    default InputStream asInputStream() {
        return new FdChannel(this).input();
    }

    /** A stream that writes to this, unbuffered. Closing either closes both. */
    default OutputStream asOutputStream() {
        return Channels.newOutputStream(asChannel());
    }

    /** A channel on this; only a file can seek. Closing either closes both. */
    default SeekableByteChannel asChannel() {
        return new FdChannel(this);
    }
}

package dev.spelunk.libc.internal.io;

import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.Fd;
import dev.spelunk.libc.raw.LibC;
import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import java.lang.foreign.MemorySegment;
import java.nio.ByteBuffer;
import java.nio.channels.ClosedChannelException;
import java.nio.channels.SeekableByteChannel;
import java.util.function.LongSupplier;

/** A descriptor as a JDK channel, whose failures are the checked ones that callers of a channel expect. */
public record FdChannel(Fd fd) implements SeekableByteChannel {
    @Override
    public int read(ByteBuffer into) throws IOException {
        int count = (int) io(() -> fd.read(MemorySegment.ofBuffer(into)));
        into.position(into.position() + Math.max(count, 0));
        return count;
    }

    @Override
    public int write(ByteBuffer data) throws IOException {
        int count = data.remaining();
        io(() -> {
            fd.write(MemorySegment.ofBuffer(data));
            return count;
        });
        data.position(data.limit());
        return count;
    }

    @Override
    public long position() throws IOException {
        return io(() -> fd.seek(0, Fd.Whence.CURRENT));
    }

    @Override
    public FdChannel position(long position) throws IOException {
        io(() -> fd.seek(Transfer.requireOffset(position), Fd.Whence.START));
        return this;
    }

    @Override
    public long size() throws IOException {
        return io(() -> fd.stat().size());
    }

    @Override
    public FdChannel truncate(long size) throws IOException {
        if (Transfer.requireOffset(size) < size()) {
            io(() -> FdCalls.TRUNCATE.call(fd, size));
        }
        return position(Math.min(size, position()));
    }

    @Override
    public boolean isOpen() {
        return fd.isOpen();
    }

    @Override
    public void close() {
        fd.close();
    }

    /** The JDK's own adapter would ask a pipe for its position. */
    public InputStream input() {
        return new InputStream() {
            @Override
            public int read() throws IOException {
                byte[] one = new byte[1];
                return read(one) < 0 ? -1 : Byte.toUnsignedInt(one[0]);
            }

            @Override
            public int read(byte[] into, int offset, int length) throws IOException {
                return FdChannel.this.read(ByteBuffer.wrap(into, offset, length));
            }

            @Override
            public void close() {
                fd.close();
            }
        };
    }

    private long io(LongSupplier call) throws IOException {
        try {
            return call.getAsLong();
        } catch (ErrnoException failure) {
            IOException checked = failure.errno() == LibC.EINTR()
                    ? new InterruptedIOException(failure.getMessage())
                    : new IOException(failure.getMessage());
            checked.initCause(failure);
            throw checked;
        } catch (IllegalStateException failure) {
            if (fd.isOpen()) {
                throw failure;
            }
            throw new ClosedChannelException();
        }
    }
}

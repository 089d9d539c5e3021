package dev.spelunk.systemd.internal.journal.input;

import dev.spelunk.libc.internal.own.Handle;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** Feeds a C library's decoder from a stream. Closing it, from any thread, frees the decoder. */
abstract class Decompressing extends Blocks {
    static final int BUFFER = 1 << 16;

    final MemorySegment input = Arena.ofAuto().allocate(BUFFER);
    final MemorySegment output = Arena.ofAuto().allocate(BUFFER);
    private final InputStream compressed;
    private final Handle decoder;
    private final byte[] copy = new byte[BUFFER];
    private int taken;
    private int size;
    private boolean atEnd;
    private Step last = new Step(0, 0, false);

    /** How many bytes a call took and made, and whether the data could end there. */
    record Step(int taken, int made, boolean whole) {}

    Decompressing(InputStream compressed, Handle decoder) {
        this.compressed = compressed;
        this.decoder = decoder;
    }

    /** Decodes a part of {@link #input} into {@link #output}. With {@code atEnd}, no more input will come. */
    abstract Step decode(MemorySegment state, MemorySegment from, boolean atEnd) throws IOException;

    @Override
    protected final @Nullable ByteBuffer next() throws IOException {
        // A decoder that has filled the output may hold more, which must not wait for input.
        if (taken == size && last.made() < BUFFER && !atEnd) {
            size = Math.max(0, compressed.read(copy));
            atEnd = size == 0;
            taken = 0;
            MemorySegment.copy(copy, 0, input, ValueLayout.JAVA_BYTE, 0, size);
        }
        if (atEnd && last.whole()) {
            return null;
        }
        MemorySegment state = decoder.lock();
        try {
            Step step = decode(state, input.asSlice(taken, size - taken), atEnd);
            last = step.taken() + step.made() == 0 && last.whole() ? new Step(0, 0, true) : step;
        } finally {
            decoder.unlock();
        }
        if (atEnd && last.made() == 0 && !last.whole()) {
            throw new EOFException();
        }
        taken += last.taken();
        return output.asSlice(0, last.made()).asByteBuffer();
    }

    @Override
    public final void close() throws IOException {
        decoder.close();
        compressed.close();
    }
}

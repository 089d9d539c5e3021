package dev.spelunk.systemd.internal.journal.input;

import dev.spelunk.libc.internal.own.Handle;
import dev.spelunk.systemd.internal.lzma.LibLzma;
import dev.spelunk.systemd.internal.lzma.Library;
import dev.spelunk.systemd.internal.lzma.lzma_stream;
import java.io.IOException;
import java.io.InputStream;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;

/** Decompresses xz, within 128 MiB of memory. */
final class XzStream extends Decompressing {
    private static final long MEMORY = 128 << 20;

    private XzStream(InputStream compressed, Handle decoder) {
        super(compressed, decoder);
    }

    static InputStream open(InputStream compressed) throws IOException {
        Library.load();
        MemorySegment state = lzma_stream.allocate(Arena.ofAuto());
        if (LibLzma.lzma_stream_decoder(state, MEMORY, LibLzma.LZMA_CONCATENATED()) != LibLzma.LZMA_OK()) {
            throw new IOException("there is no memory to unpack it");
        }
        return new XzStream(compressed, Handle.own("the journal", state, LibLzma::lzma_end));
    }

    @Override
    Step decode(MemorySegment state, MemorySegment from, boolean atEnd) throws IOException {
        lzma_stream.next_in(state, from);
        lzma_stream.avail_in(state, from.byteSize());
        lzma_stream.next_out(state, output);
        lzma_stream.avail_out(state, BUFFER);
        int result = LibLzma.lzma_code(state, atEnd ? LibLzma.LZMA_FINISH() : LibLzma.LZMA_RUN());
        boolean whole = result == LibLzma.LZMA_STREAM_END();
        if (result == LibLzma.LZMA_MEMLIMIT_ERROR()) {
            throw new IOException("xz would need over " + (MEMORY >> 20) + " MiB to unpack it");
        } else if (!whole && result != LibLzma.LZMA_OK() && result != LibLzma.LZMA_BUF_ERROR()) {
            throw new IOException("xz cannot unpack it: it is damaged");
        }
        return new Step(
                (int) (from.byteSize() - lzma_stream.avail_in(state)),
                (int) (BUFFER - lzma_stream.avail_out(state)),
                whole);
    }
}

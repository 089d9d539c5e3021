package dev.spelunk.systemd.internal.journal.input;

import dev.spelunk.libc.internal.call.CStrings;
import dev.spelunk.libc.internal.own.Handle;
import dev.spelunk.systemd.internal.zstd.LibZstd;
import dev.spelunk.systemd.internal.zstd.Library;
import dev.spelunk.systemd.internal.zstd.ZSTD_inBuffer_s;
import dev.spelunk.systemd.internal.zstd.ZSTD_outBuffer_s;
import java.io.IOException;
import java.io.InputStream;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;

/** Decompresses zstd, with a window of up to 128 MiB. */
final class ZstdStream extends Decompressing {
    private final MemorySegment in = ZSTD_inBuffer_s.allocate(Arena.ofAuto());
    private final MemorySegment out = ZSTD_outBuffer_s.allocate(Arena.ofAuto());

    private ZstdStream(InputStream compressed, Handle decoder) {
        super(compressed, decoder);
    }

    static InputStream open(InputStream compressed) throws IOException {
        Library.load();
        MemorySegment state = LibZstd.ZSTD_createDStream();
        if (state.address() == 0) {
            throw new IOException("there is no memory to unpack it");
        }
        return new ZstdStream(compressed, Handle.own("the journal", state, LibZstd::ZSTD_freeDStream));
    }

    @Override
    Step decode(MemorySegment state, MemorySegment from, boolean atEnd) throws IOException {
        ZSTD_inBuffer_s.src(in, from);
        ZSTD_inBuffer_s.size(in, from.byteSize());
        ZSTD_inBuffer_s.pos(in, 0);
        ZSTD_outBuffer_s.dst(out, output);
        ZSTD_outBuffer_s.size(out, BUFFER);
        ZSTD_outBuffer_s.pos(out, 0);
        long result = LibZstd.ZSTD_decompressStream(state, out, in);
        if (LibZstd.ZSTD_isError(result) != 0) {
            throw new IOException("zstd cannot unpack it: " + CStrings.text(LibZstd.ZSTD_getErrorName(result)));
        }
        return new Step((int) ZSTD_inBuffer_s.pos(in), (int) ZSTD_outBuffer_s.pos(out), result == 0);
    }
}

package dev.spelunk.zlib;

import dev.spelunk.fun.Query;
import dev.spelunk.fun.Row;
import dev.spelunk.fun.RowField;
import dev.spelunk.fun.RowFields;
import dev.spelunk.fun.Seq;
import dev.spelunk.libc.bind.NativeFunction;
import dev.spelunk.libc.bind.NativeHandle;
import dev.spelunk.libc.bind.NativeLibrary;
import dev.spelunk.libc.bind.NativeText;
import dev.spelunk.zlib.raw.Zlib;
import java.io.ByteArrayOutputStream;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import org.jspecify.annotations.NullMarked;
import org.jspecify.annotations.Nullable;

/** The lines of a gzip file, as a query: {@code GzipFile FILE EXPRESSION} prints those that pass. */
@NullMarked
public final class GzipFile implements AutoCloseable {
    private static final NativeLibrary ZLIB = NativeLibrary.of("libz.so.1", "zlib1g");
    // Only a function whose errno matters needs this. The others are called as jextract made them.
    private static final NativeFunction OPEN =
            NativeFunction.of("gzopen", Zlib::gzopen$address, Zlib::gzopen$descriptor);

    private record Line(long number, String text) {}

    private static final RowFields<Line> FIELDS =
            new RowFields<Line>().with(RowField.number("number"), Line::number).with(RowField.text("text"), Line::text);

    private final NativeHandle handle;
    private byte[] chunk = {};
    private int position;
    private long count;

    private GzipFile(Path path) {
        ZLIB.load();
        handle = NativeHandle.own(path.toString(), OPEN.pointer(path, "rbe"), Zlib::gzclose);
    }

    /** Each run opens the file, and closes it when it ends or stops early. */
    public static Query<Row> lines(Path path) {
        Seq<Line> lines = Seq.<GzipFile, Line>using(() -> new GzipFile(path), GzipFile::next, GzipFile::close);
        return Query.of(lines.map(FIELDS::row), FIELDS);
    }

    private @Nullable Line next() {
        ByteArrayOutputStream line = new ByteArrayOutputStream();
        while (position < chunk.length || readMore()) {
            byte next = chunk[position++];
            if (next == '\n') {
                return new Line(++count, line.toString(StandardCharsets.UTF_8));
            }
            line.write(next);
        }
        return line.size() == 0 ? null : new Line(++count, line.toString(StandardCharsets.UTF_8));
    }

    private boolean readMore() {
        position = 0;
        chunk = handle.withPointer(file -> {
            try (Arena arena = Arena.ofConfined()) {
                MemorySegment buffer = arena.allocate(1 << 16);
                MemorySegment code = arena.allocate(Zlib.C_INT);
                int size = Zlib.gzread(file, buffer, (int) buffer.byteSize());
                String message = NativeText.text(Zlib.gzerror(file, code)).orElse("");
                if (size <= 0 && code.get(Zlib.C_INT, 0) != Zlib.Z_OK()) {
                    throw new IllegalStateException(message);
                }
                return buffer.asSlice(0, size).toArray(Zlib.C_CHAR);
            }
        });
        return chunk.length > 0;
    }

    @Override
    public void close() {
        handle.close();
    }

    public static void main(String[] args) {
        lines(Path.of(args[0])).where(args[1]).forEach(line -> IO.println(line.field("text")));
    }
}

package dev.spelunk.systemd.internal.journal.print;

import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.Stat;
import dev.spelunk.libc.raw.LibC;
import dev.spelunk.systemd.Id128;
import dev.spelunk.systemd.internal.journal.input.Content;
import java.io.IOException;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Path;
import java.util.List;
import java.util.StringJoiner;
import java.util.function.Function;

/** The header of a journal file, in the words of journalctl 257. The offsets are those of systemd's description. */
public final class HeaderText {
    private static final int SMALLEST = 208;
    private static final int NEWEST = 272;
    private static final int DEEPEST_CHAIN = 100;
    private static final List<String> STATES = List.of("OFFLINE", "ONLINE", "ARCHIVED");
    private static final List<String> UNITS = List.of("y", "month", "w", "d", "h", "min");
    private static final long[] SECONDS = {31_557_600, 2_629_800, 604_800, 86_400, 3600, 60};

    private final ByteBuffer header;
    private final StringBuilder text = new StringBuilder();

    private HeaderText(byte[] bytes) {
        header = ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
    }

    public static String of(Path file) {
        try (Content content = Content.open(file)) {
            byte[] bytes = content.bytes().readNBytes(NEWEST);
            if (content.kind() != Content.Kind.JOURNAL || bytes.length < SMALLEST) {
                throw new ErrnoException("read", file.toString(), LibC.EBADMSG(), "only a journal file has a header");
            }
            return new HeaderText(bytes).describe(file);
        } catch (IOException e) {
            throw Content.failure(file.toString(), e);
        }
    }

    private String describe(Path file) {
        line("File path", file);
        id("File ID", 24);
        id("Machine ID", 40);
        id("Boot ID", 56);
        id("Sequential number ID", 72);
        int state = header.get(16) & 0xFF;
        line("State", state < STATES.size() ? STATES.get(state) : "UNKNOWN");
        flags("Compatible", 8, "0SEALED", "2SEALED_CONTINUOUS", "1TAIL_ENTRY_BOOT_ID");
        flags("Incompatible", 12, "0COMPRESSED-XZ", "1COMPRESSED-LZ4", "3COMPRESSED-ZSTD", "2KEYED-HASH", "4COMPACT");
        number("Header size", 88);
        number("Arena size", 96);
        long dataBuckets = header.getLong(112) >>> 4;
        long fieldBuckets = header.getLong(128) >>> 4;
        line("Data hash table size", dataBuckets);
        line("Field hash table size", fieldBuckets);
        boolean worn = !has(NEWEST - 8)
                || header.getLong(208) * 4 > dataBuckets * 3
                || header.getLong(216) * 4 > fieldBuckets * 3
                || Math.max(header.getLong(240), header.getLong(248)) > DEEPEST_CHAIN
                || (header.getLong(208) > 0 && header.getLong(216) == 0);
        line("Rotate suggested", worn ? "yes" : "no");
        withHex("Head sequential number", 168, Long::toUnsignedString);
        withHex("Tail sequential number", 160, Long::toUnsignedString);
        withHex("Head realtime timestamp", 184, HeaderText::date);
        withHex("Tail realtime timestamp", 192, HeaderText::date);
        withHex("Tail monotonic timestamp", 200, HeaderText::span);
        number("Objects", 144);
        number("Entry objects", 152);
        table("Data", 208, dataBuckets);
        table("Field", 216, fieldBuckets);
        number("Tag objects", 224);
        number("Entry array objects", 232);
        number("Deepest field hash chain", 248);
        number("Deepest data hash chain", 240);
        line("Disk usage", Printable.size(Stat.of(file).blocks() * 512));
        return text.toString();
    }

    private boolean has(int offset) {
        return offset + Long.BYTES <= Math.min(header.limit(), header.getLong(88));
    }

    private void line(String name, Object value) {
        text.append(name).append(": ").append(value).append('\n');
    }

    private void id(String name, int offset) {
        line(name, new Id128(Long.reverseBytes(header.getLong(offset)), Long.reverseBytes(header.getLong(offset + 8))));
    }

    private void number(String name, int offset) {
        if (has(offset)) {
            line(name, Long.toUnsignedString(header.getLong(offset)));
        }
    }

    private void withHex(String name, int offset, Function<Long, String> form) {
        line(name, form.apply(header.getLong(offset)) + " (" + Long.toHexString(header.getLong(offset)) + ")");
    }

    /** Each name comes after the number of its bit. */
    private void flags(String kind, int offset, String... names) {
        int flags = header.getInt(offset);
        text.append(kind).append(" flags:");
        for (String name : names) {
            text.append((flags >> (name.charAt(0) - '0') & 1) == 0 ? "" : " " + name.substring(1));
        }
        text.append(flags >>> names.length == 0 ? "\n" : " ???\n");
    }

    private void table(String kind, int offset, long buckets) {
        number(kind + " objects", offset);
        if (has(offset) && buckets > 0) {
            BigDecimal percent = new BigDecimal(100.0 * header.getLong(offset) / buckets);
            line(kind + " hash table fill", percent.setScale(1, RoundingMode.HALF_EVEN) + "%");
        }
    }

    private static String date(long micros) {
        return micros <= 0 ? " --- " : Dates.full(micros);
    }

    private static String span(long micros) {
        StringJoiner parts = new StringJoiner(" ").setEmptyValue(micros <= 0 ? "0" : micros + "us");
        long millis = Math.max(0, micros) / 1000;
        for (int i = 0; i < SECONDS.length; i++) {
            if (millis >= SECONDS[i] * 1000) {
                parts.add(millis / (SECONDS[i] * 1000) + UNITS.get(i));
                millis %= SECONDS[i] * 1000;
            }
        }
        if (millis >= 1000) {
            parts.add((micros % 1_000_000 == 0 ? BigDecimal.valueOf(millis / 1000) : BigDecimal.valueOf(millis, 3))
                    + "s");
        } else if (millis > 0) {
            parts.add(millis + "ms");
        }
        return parts.toString();
    }
}

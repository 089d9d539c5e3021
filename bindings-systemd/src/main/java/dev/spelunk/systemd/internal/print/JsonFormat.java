package dev.spelunk.systemd.internal.print;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.spelunk.systemd.Id128;
import dev.spelunk.systemd.internal.entry.RawEntry;
import java.util.Arrays;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The journal's JSON format, written from the bytes as they are: no value becomes a {@code String} on the way. */
public final class JsonFormat implements Consumer<RawEntry> {
    private static final byte[] CURSOR = "{\"__CURSOR\":\"".getBytes(UTF_8);
    private static final byte[] REALTIME = "\",\"__REALTIME_TIMESTAMP\":\"".getBytes(UTF_8);
    private static final byte[] MONOTONIC = "\",\"__MONOTONIC_TIMESTAMP\":\"".getBytes(UTF_8);
    private static final boolean[] PLAIN = new boolean[256];

    static {
        for (int b = ' '; b < 0x7F; b++) {
            PLAIN[b] = b != '"' && b != '\\';
        }
    }

    private final Output out;
    private @Nullable Id128 boot;
    private byte[] bootMember = {};
    // For each pair, the length of its name; 0 for one that is left out, or has been printed.
    private int[] nameLengths = {};

    public JsonFormat(Output out) {
        this.out = out;
    }

    @Override
    public void accept(RawEntry entry) {
        header(entry);
        int[] ends = entry.ends();
        if (nameLengths.length < ends.length) {
            nameLengths = new int[ends.length * 2];
        }
        for (int pair = 1; pair < ends.length; pair++) {
            nameLengths[pair] = Math.max(0, ExportFormat.printedNameEnd(entry, pair) - ends[pair - 1]);
        }
        for (int pair = 1; pair < ends.length; pair++) {
            if (nameLengths[pair] > 0) {
                member(entry.data(), ends, pair);
            }
        }
        out.put('}');
        out.put('\n');
    }

    private void header(RawEntry entry) {
        out.put(CURSOR);
        out.put(entry.data(), 0, entry.ends()[0]);
        out.put(REALTIME);
        out.put(Long.toString(entry.realtime()));
        out.put(MONOTONIC);
        out.put(Long.toString(entry.monotonic()));
        SequenceNumbers.print(entry, out, "\",\"__SEQNUM\":\"", "\",\"__SEQNUM_ID\":\"");
        Id128 id = entry.bootId();
        if (boot == null || boot.high() != id.high() || boot.low() != id.low()) {
            boot = id;
            bootMember = ("\",\"_BOOT_ID\":\"" + id + "\"").getBytes(UTF_8);
        }
        out.put(bootMember);
    }

    private void member(byte[] data, int[] ends, int pair) {
        int length = nameLengths[pair];
        out.put(',');
        out.put('"');
        out.put(data, ends[pair - 1], ends[pair - 1] + length);
        out.put('"');
        out.put(':');
        int next = sameName(data, ends, pair, pair + 1);
        if (next < 0) {
            value(data, ends[pair - 1] + length + 1, ends[pair]);
            return;
        }
        out.put('[');
        value(data, ends[pair - 1] + length + 1, ends[pair]);
        for (; next >= 0; next = sameName(data, ends, pair, next + 1)) {
            out.put(',');
            value(data, ends[next - 1] + length + 1, ends[next]);
            nameLengths[next] = 0;
        }
        out.put(']');
    }

    private int sameName(byte[] data, int[] ends, int pair, int from) {
        int length = nameLengths[pair];
        int name = ends[pair - 1];
        for (int other = from; other < ends.length; other++) {
            int start = ends[other - 1];
            if (nameLengths[other] == length && Arrays.equals(data, name, name + length, data, start, start + length)) {
                return other;
            }
        }
        return -1;
    }

    private void value(byte[] data, int from, int to) {
        int plain = from;
        while (plain < to && PLAIN[data[plain] & 0xFF]) {
            plain++;
        }
        if (plain < to && !Printable.test(data, plain, to, true)) {
            numbers(data, from, to);
            return;
        }
        out.put('"');
        out.put(data, from, plain);
        for (int at = plain; at < to; at++) {
            escaped(data[at]);
        }
        out.put('"');
    }

    private void escaped(byte b) {
        if (b == '"' || b == '\\' || b == '\n' || b == '\t') {
            out.put('\\');
        }
        out.put(b == '\n' ? 'n' : b == '\t' ? 't' : b);
    }

    private void numbers(byte[] data, int from, int to) {
        for (int at = from; at < to; at++) {
            out.put(at == from ? '[' : ',');
            out.put(Integer.toString(data[at] & 0xFF));
        }
        out.put(']');
    }
}

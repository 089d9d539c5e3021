package dev.spelunk.systemd.internal.print;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.spelunk.systemd.internal.entry.RawEntry;
import java.util.Arrays;
import java.util.function.Consumer;

/** The journal export format. */
public record ExportFormat(Output out) implements Consumer<RawEntry> {
    private static final byte[] BOOT_ID = "_BOOT_ID".getBytes(UTF_8);

    @Override
    public void accept(RawEntry entry) {
        byte[] data = entry.data();
        int[] ends = entry.ends();
        out.put("__CURSOR=");
        out.put(data, 0, ends[0]);
        out.put("\n__REALTIME_TIMESTAMP=" + entry.realtime() + "\n__MONOTONIC_TIMESTAMP=" + entry.monotonic());
        SequenceNumbers.print(entry, out, "\n__SEQNUM=", "\n__SEQNUM_ID=");
        out.put("\n_BOOT_ID=" + entry.bootId() + "\n");
        for (int pair = 1; pair < ends.length; pair++) {
            int nameEnd = printedNameEnd(entry, pair);
            if (nameEnd < 0) {
                continue;
            }
            if (Printable.test(data, nameEnd + 1, ends[pair], false)) {
                out.put(data, ends[pair - 1], ends[pair]);
            } else {
                out.put(data, ends[pair - 1], nameEnd);
                out.put('\n');
                long length = ends[pair] - nameEnd - 1L;
                for (int shift = 0; shift < Long.SIZE; shift += Byte.SIZE) {
                    out.put((int) (length >> shift));
                }
                out.put(data, nameEnd + 1, ends[pair]);
            }
            out.put('\n');
        }
        out.put('\n');
    }

    /** Where a pair's name ends; -1 for a damaged pair, and for the boot id, which is printed from the header. */
    static int printedNameEnd(RawEntry entry, int pair) {
        int end = entry.nameEnd(pair);
        int start = entry.ends()[pair - 1];
        return end - start == BOOT_ID.length && Arrays.equals(entry.data(), start, end, BOOT_ID, 0, BOOT_ID.length)
                ? -1
                : end;
    }
}

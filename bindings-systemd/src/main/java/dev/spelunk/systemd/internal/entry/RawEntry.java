package dev.spelunk.systemd.internal.entry;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.spelunk.fun.Bytes;
import dev.spelunk.systemd.Id128;
import java.util.Arrays;

/**
 * An entry as it was copied, with nothing decoded. {@code data} holds the cursor and then each {@code NAME=value}; the
 * cursor ends at {@code ends[0]}, and pair {@code i}, counting from 1, at {@code ends[i]}. The arrays never change.
 */
@SuppressWarnings("ArrayRecordComponent")
public record RawEntry(byte[] data, int[] ends, long realtime, long monotonic, Id128 bootId) {
    public String cursor() {
        return new String(data, 0, ends[0], ISO_8859_1);
    }

    /** The first pair of this name from pair {@code from} on, or -1. */
    public int find(String name, int from) {
        int length = name.length();
        for (int pair = from; pair < ends.length; pair++) {
            int start = ends[pair - 1];
            if (ends[pair] - start > length && data[start + length] == '=' && spells(start, name)) {
                return pair;
            }
        }
        return -1;
    }

    private boolean spells(int start, String name) {
        for (int i = 0; i < name.length(); i++) {
            if (data[start + i] != name.charAt(i) || data[start + i] == '=') {
                return false;
            }
        }
        return true;
    }

    /** Where a pair's name ends, or -1 if damage has left it without a valid one. */
    public int nameEnd(int pair) {
        int at = ends[pair - 1];
        while (at < ends[pair] && FieldNames.isNameCharacter(data[at])) {
            at++;
        }
        return at > ends[pair - 1] && at < ends[pair] && data[at] == '=' ? at : -1;
    }

    /** The value of a pair that has this name: a {@code String}, or {@code Bytes} if it is not UTF-8. */
    public Object value(int pair, String name) {
        int start = ends[pair - 1] + name.length() + 1;
        return Bytes.textOrBytes(data, start, ends[pair] - start);
    }

    public byte[] bytes(int pair, String name) {
        return Arrays.copyOfRange(data, ends[pair - 1] + name.length() + 1, ends[pair]);
    }
}

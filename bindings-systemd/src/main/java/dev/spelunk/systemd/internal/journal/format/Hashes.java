package dev.spelunk.systemd.internal.journal.format;

import java.util.Arrays;

/** The two hashes by which a journal file finds a value or a name. */
final class Hashes {
    private Hashes() {}

    /** SipHash-2-4. */
    static long keyed(byte[] data, long key0, long key1) {
        long v0 = key0 ^ 0x736f_6d65_7073_6575L;
        long v1 = key1 ^ 0x646f_7261_6e64_6f6dL;
        long v2 = key0 ^ 0x6c79_6765_6e65_7261L;
        long v3 = key1 ^ 0x7465_6462_7974_6573L;
        int words = data.length / 8 + 1;
        for (int i = 0; i <= words; i++) {
            boolean finishing = i == words;
            long word = finishing ? 0 : word(data, i * 8, 8) | (i == words - 1 ? (long) data.length << 56 : 0);
            v3 ^= word;
            v2 ^= finishing ? 0xFF : 0;
            for (int round = finishing ? 4 : 2; round > 0; round--) {
                v0 += v1;
                v2 += v3;
                v1 = Long.rotateLeft(v1, 13) ^ v0;
                v3 = Long.rotateLeft(v3, 16) ^ v2;
                v0 = Long.rotateLeft(v0, 32) + v3;
                v2 += v1;
                v1 = Long.rotateLeft(v1, 17) ^ v2;
                v3 = Long.rotateLeft(v3, 21) ^ v0;
                v2 = Long.rotateLeft(v2, 32);
            }
            v0 ^= word;
        }
        return v0 ^ v1 ^ v2 ^ v3;
    }

    /** Both halves of the lookup3 hash, of data that is not empty. */
    static long unkeyed(byte[] data) {
        int[] state = new int[3];
        Arrays.fill(state, 0xDEAD_BEEF + data.length);
        for (int at = 0; at < data.length; at += 12) {
            for (int i = 0; i < 3; i++) {
                state[i] += (int) word(data, at + 4 * i, 4);
            }
            if (at + 12 < data.length) {
                mix(state, 4, 6, 8, 16, 19, 4);
            }
        }
        finish(state, 14, 11, 25, 16, 4, 14, 24);
        return (long) state[2] << 32 | state[1] & 0xFFFF_FFFFL;
    }

    private static void mix(int[] state, int... turns) {
        for (int step = 0; step < turns.length; step++) {
            int before = (step + 2) % 3;
            state[step % 3] = (state[step % 3] - state[before]) ^ Integer.rotateLeft(state[before], turns[step]);
            state[before] += state[(step + 1) % 3];
        }
    }

    private static void finish(int[] state, int... turns) {
        for (int step = 0; step < turns.length; step++) {
            int before = state[(step + 1) % 3];
            state[(step + 2) % 3] = (state[(step + 2) % 3] ^ before) - Integer.rotateLeft(before, turns[step]);
        }
    }

    /** A little-endian number, with zeros for what lies beyond the data. */
    private static long word(byte[] data, int at, int length) {
        long word = 0;
        for (int i = Math.min(length, data.length - at) - 1; i >= 0; i--) {
            word = word << 8 | data[at + i] & 0xFF;
        }
        return word;
    }
}

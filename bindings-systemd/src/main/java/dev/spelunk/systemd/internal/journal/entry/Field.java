package dev.spelunk.systemd.internal.journal.entry;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.spelunk.fun.Bytes;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** One {@code NAME=value}. Entries that have the same one share it, and so it is decoded and escaped once. */
public final class Field {
    private final byte[] pair;
    private final int nameLength;
    private final int nameHash;
    private final boolean shared;
    // Racy on purpose: both kinds of value are immutable.
    private @Nullable Object value;
    private volatile byte @Nullable [] json;

    private Field(byte[] pair, int nameLength, int nameHash, boolean shared) {
        this.pair = pair;
        this.nameLength = nameLength;
        this.nameHash = nameHash;
        this.shared = shared;
    }

    /** Takes over the array. Returns null if that does not start with a name and {@code =}. */
    public static @Nullable Field of(byte[] pair, boolean shared) {
        int hash = 0;
        int at = 0;
        for (; at < pair.length && FieldNames.isNameCharacter(pair[at]); at++) {
            hash = 31 * hash + pair[at];
        }
        return at > 0 && at < pair.length && pair[at] == '=' ? new Field(pair, at, hash, shared) : null;
    }

    /** For a name that is known to be valid. */
    public static Field of(String name, String value) {
        return new Field((name + "=" + value).getBytes(UTF_8), name.length(), name.hashCode(), false);
    }

    /** The bytes of {@code NAME=value}, which must not be changed. */
    public byte[] pair() {
        return pair;
    }

    public int nameLength() {
        return nameLength;
    }

    /** The hash code of {@link #name()}. */
    public int nameHash() {
        return nameHash;
    }

    public String name() {
        return new String(pair, 0, nameLength, ISO_8859_1);
    }

    public boolean isCalled(String name) {
        return nameHash == name.hashCode() && spells(name);
    }

    private boolean spells(String name) {
        int same = 0;
        while (same < nameLength && same < name.length() && pair[same] == name.charAt(same)) {
            same++;
        }
        return same == nameLength && same == name.length();
    }

    public boolean hasNameOf(Field other) {
        return nameHash == other.nameHash && Arrays.equals(pair, 0, nameLength, other.pair, 0, other.nameLength);
    }

    /** Where the value starts in {@link #pair()}. */
    public int start() {
        return nameLength + 1;
    }

    /** A {@code String}, or {@code Bytes} if it is not UTF-8. */
    public Object value() {
        Object known = value;
        if (known == null) {
            known = Bytes.textOrBytes(pair, start(), pair.length - start());
            value = shared ? known : null;
        }
        return known;
    }

    public Bytes bytes() {
        return Bytes.of(Arrays.copyOfRange(pair, start(), pair.length));
    }

    /** Whether it is small, and other entries have it too: only then is a form of it worth keeping. */
    public boolean isShared() {
        return shared;
    }

    /** The member of a JSON object that a printer has kept, or null. */
    public byte @Nullable [] json() {
        return json;
    }

    public void keepJson(byte[] member) {
        json = member;
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Field field && Arrays.equals(pair, field.pair);
    }

    @Override
    public int hashCode() {
        return Arrays.hashCode(pair);
    }
}

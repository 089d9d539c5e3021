package dev.spelunk.libc.internal.netlink;

import static dev.spelunk.libc.raw.LibC.*;

import dev.spelunk.libc.raw.nlattr;
import java.lang.foreign.MemorySegment;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;

/** The attributes that follow the fixed part of a netlink message. */
public final class Attributes {
    private final Map<Integer, MemorySegment> values = new HashMap<>();

    public Attributes(MemorySegment body, long fixedSize) {
        long at = aligned(fixedSize);
        while (at + nlattr.sizeof() <= body.byteSize()) {
            MemorySegment header = body.asSlice(at);
            int length = Short.toUnsignedInt(nlattr.nla_len(header));
            int type = Short.toUnsignedInt(nlattr.nla_type(header)) & NLA_TYPE_MASK();
            values.put(type, header.asSlice(nlattr.sizeof(), length - nlattr.sizeof()));
            at += aligned(length);
        }
    }

    public static long aligned(long length) {
        return Math.ceilDiv(length, NLA_ALIGNTO()) * NLA_ALIGNTO();
    }

    public Optional<MemorySegment> bytes(int type) {
        return Optional.ofNullable(values.get(type));
    }

    /** An unsigned number of 32 bits. */
    public Optional<Long> number(int type) {
        return bytes(type).map(value -> Integer.toUnsignedLong(value.get(C_INT, 0)));
    }

    public Optional<String> text(int type) {
        return bytes(type).map(value -> value.getString(0));
    }
}

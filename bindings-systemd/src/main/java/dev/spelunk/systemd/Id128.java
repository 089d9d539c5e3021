package dev.spelunk.systemd;

import static dev.spelunk.systemd.raw.LibSystemd.*;

import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.internal.call.CFunction;
import dev.spelunk.libc.raw.LibC;
import dev.spelunk.systemd.internal.Library;
import dev.spelunk.systemd.raw.sd_id128;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.nio.ByteBuffer;
import java.util.HexFormat;
import java.util.Optional;
import java.util.UUID;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/**
 * A 128-bit id, as systemd gives to machines, boots, runs of a service and kinds of message. It is a plain value. Any
 * threads may ask for one at once, and nothing waits.
 *
 * @param high the first eight bytes, big-endian
 * @param low the last eight bytes, big-endian
 */
public record Id128(long high, long low) {
    /**
     * Reads 32 hexadecimal digits, or the form of a UUID, in either case.
     *
     * @throws IllegalArgumentException for any other text
     */
    public static Id128 parse(String text) {
        if (text.length() == 32 ? !isHex(text) : !text.matches("\\p{XDigit}{8}(-\\p{XDigit}{4}){3}-\\p{XDigit}{12}")) {
            throw new IllegalArgumentException(
                    "'" + text + "' is not a 128-bit id: use 32 hexadecimal digits or a UUID");
        }
        String digits = text.replace("-", "");
        return new Id128(HexFormat.fromHexDigitsToLong(digits, 0, 16), HexFormat.fromHexDigitsToLong(digits, 16, 32));
    }

    /** The id with the same bits. */
    public static Id128 of(UUID uuid) {
        return new Id128(uuid.getMostSignificantBits(), uuid.getLeastSignificantBits());
    }

    /** A new random id, which is also a version 4 UUID. */
    public static Id128 random() {
        return get("sd_id128_randomize", (_, out) -> sd_id128_randomize(out));
    }

    /**
     * This machine's id. Show {@link #machine(Id128)} to the outside instead.
     *
     * @throws ErrnoException with {@code ENOENT} if {@code /etc/machine-id} is missing, {@code ENOMEDIUM} if it is empty
     */
    public static Id128 machine() {
        return get("sd_id128_get_machine", (_, out) -> sd_id128_get_machine(out));
    }

    /** An id that is fixed for this machine and that application, and does not give the machine's own away. */
    public static Id128 machine(Id128 application) {
        return get(
                "sd_id128_get_machine_app_specific",
                (arena, out) -> sd_id128_get_machine_app_specific(application.allocate(arena), out));
    }

    /** The id of the running boot. */
    public static Id128 boot() {
        return get("sd_id128_get_boot", (_, out) -> sd_id128_get_boot(out));
    }

    /** An id that is fixed for this boot and that application. */
    public static Id128 boot(Id128 application) {
        return get(
                "sd_id128_get_boot_app_specific",
                (arena, out) -> sd_id128_get_boot_app_specific(application.allocate(arena), out));
    }

    /** The id of this run of the service; empty outside one. */
    public static Optional<Id128> invocation() {
        try {
            return Optional.of(get("sd_id128_get_invocation", (_, out) -> sd_id128_get_invocation(out)));
        } catch (ErrnoException failure) {
            if (failure.errno() != LibC.ENXIO()) {
                throw failure;
            }
            return Optional.empty();
        }
    }

    /** The UUID with the same bits. */
    public UUID toUuid() {
        return new UUID(high, low);
    }

    /** 32 hexadecimal digits in lower case, as in the journal's fields. */
    @Override
    public String toString() {
        return HexFormat.of().toHexDigits(high) + HexFormat.of().toHexDigits(low);
    }

    // Written out, since the generated ones are linked on first use, which a short command would notice.
    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Id128 id && high == id.high && low == id.low;
    }

    @Override
    public int hashCode() {
        return Long.hashCode(high) * 31 + Long.hashCode(low);
    }

    private static boolean isHex(String text) {
        for (int i = 0; i < text.length(); i++) {
            if (!HexFormat.isHexDigit(text.charAt(i))) {
                return false;
            }
        }
        return true;
    }

    MemorySegment allocate(Arena arena) {
        MemorySegment id = sd_id128.allocate(arena);
        id.asByteBuffer().putLong(high).putLong(low);
        return id;
    }

    private static Id128 get(String call, BiFunction<Arena, MemorySegment, Integer> function) {
        Library.load();
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment out = sd_id128.allocate(arena);
            CFunction.check(function.apply(arena, out), call, "");
            ByteBuffer bytes = out.asByteBuffer();
            return new Id128(bytes.getLong(), bytes.getLong());
        }
    }
}

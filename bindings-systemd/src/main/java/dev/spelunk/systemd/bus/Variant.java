package dev.spelunk.systemd.bus;

import static java.util.Objects.requireNonNull;

import dev.spelunk.systemd.internal.Library;
import dev.spelunk.systemd.internal.bus.wire.Signatures;

/**
 * A {@code v}: a value with its type. To be sent, a {@code String}, {@code Boolean}, {@code Integer}, {@code Long} or
 * {@code Double} needs none, and goes as {@code s}, {@code b}, {@code i}, {@code x} or {@code d}. The value
 * is not copied: it is read when it is sent.
 *
 * @param signature one complete type, such as {@code t} or {@code as}
 * @param value a value of that type, as {@link Bus} describes
 */
public record Variant(String signature, Object value) {
    /** Checks that the signature is one complete type. */
    public Variant {
        Library.load();
        requireNonNull(value);
        if (Signatures.split(signature).size() != 1) {
            throw new IllegalArgumentException("a variant holds one complete type, not '" + signature + "'");
        }
    }
}

package dev.spelunk.systemd.bus;

import static java.util.Objects.requireNonNull;

import dev.spelunk.systemd.internal.Library;
import dev.spelunk.systemd.internal.bus.wire.Signatures;

/**
 * A {@code v}: a value with its type. A plain value needs none to be sent: a {@code String}, {@code Boolean}, {@code Byte},
 * {@code Short}, {@code Integer}, {@code Long} or {@code Double} goes as {@code s b y n i x d}, and bytes as {@code ay}. A
 * collection or an array of one such type goes as an array of it, and a map with text for keys as {@code a{sv}}. The value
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

package dev.spelunk.systemd.internal.bus.wire;

/**
 * The largest message that a bus takes. It drops the connection of a client that sends more, and has no way to say so first.
 *
 * @param bytes of a whole message, with its header and padding
 */
public record MessageLimits(long bytes, int descriptors) {
    // The D-Bus specification allows no more bytes, and Linux passes no more descriptors at once.
    private static final long MOST_BYTES = 128L << 20;
    private static final int MOST_DESCRIPTORS = 253;
    private static final long FEWEST_BYTES = 64 << 10;

    /** Those of dbus-daemon, unless it is configured otherwise. */
    public static final MessageLimits DEFAULT = new MessageLimits(32L << 20, 16);

    public MessageLimits {
        if (bytes < FEWEST_BYTES || bytes > MOST_BYTES) {
            throw new IllegalArgumentException("a message's limit is from 64 KiB to 128 MiB, not " + bytes + " bytes");
        } else if (descriptors < 0 || descriptors > MOST_DESCRIPTORS) {
            throw new IllegalArgumentException(
                    "a message's limit is from 0 to " + MOST_DESCRIPTORS + " descriptors, not " + descriptors);
        }
    }
}

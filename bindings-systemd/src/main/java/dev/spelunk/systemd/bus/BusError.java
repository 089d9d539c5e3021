package dev.spelunk.systemd.bus;

/**
 * A peer's error reply. It is never thrown, but is the cause of the {@code ErrnoException} that is: most error names have
 * no errno of their own, and come as {@code EIO}.
 */
public final class BusError extends RuntimeException {
    /** The error's name. */
    private final String name;

    BusError(String name, String message) {
        super(name + ": " + message, null, false, false);
        this.name = name;
    }

    /** The error's name, such as {@code org.freedesktop.systemd1.NoSuchUnit}. */
    public String name() {
        return name;
    }
}

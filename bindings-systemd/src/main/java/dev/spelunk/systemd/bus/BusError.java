package dev.spelunk.systemd.bus;

import static java.util.Objects.requireNonNull;

import dev.spelunk.systemd.internal.bus.wire.NameKind;

/**
 * An error reply. A handler throws one to answer with it. To a caller it comes as the cause of an {@code ErrnoException}:
 * most error names have no errno of their own, and come as {@code EIO}.
 */
public final class BusError extends RuntimeException {
    /** The error's name. */
    private final String name;
    /** What it says. */
    private final String text;

    /** An error with a name such as {@code org.example.Shop.SoldOut}, which has the form of an interface's. */
    public BusError(String name, String text) {
        super(name + ": " + text, null, false, false);
        this.name = NameKind.ERROR.require(name);
        this.text = requireNonNull(text);
    }

    /** The error's name, such as {@code org.freedesktop.systemd1.NoSuchUnit}. */
    public String name() {
        return name;
    }

    /** What it says, without the name. */
    public String text() {
        return text;
    }
}

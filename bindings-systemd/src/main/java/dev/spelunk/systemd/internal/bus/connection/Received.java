package dev.spelunk.systemd.internal.bus.connection;

import dev.spelunk.systemd.internal.bus.wire.Body;
import dev.spelunk.systemd.internal.bus.wire.Header;

/** A signal, or a reply, which has the path, interface and member of its call. */
public record Received(Header header, Body body) implements Connection.Outcome {
    @Override
    public Received get() {
        return this;
    }

    @Override
    public void discard() {
        body.discard();
    }
}

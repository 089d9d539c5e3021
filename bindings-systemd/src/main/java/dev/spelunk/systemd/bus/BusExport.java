package dev.spelunk.systemd.bus;

import dev.spelunk.systemd.internal.bus.objects.Exports;
import dev.spelunk.systemd.internal.bus.objects.Served;
import dev.spelunk.systemd.internal.bus.wire.NameKind;
import java.util.List;

/**
 * An object's interface that is on the bus, until this or its {@link Bus} is closed. A forgotten one goes on serving, and
 * keeps its bus from being reclaimed. Any thread may use it. Sending waits only while 64 MiB are queued for a bus that
 * does not take them, as long as a call would, and then fails with {@code ENOBUFS}.
 */
public final class BusExport implements AutoCloseable {
    private final Exports exports;
    private final Served served;

    BusExport(Exports exports, Served served) {
        this.exports = exports;
        this.served = served;
    }

    /** Sends one of the interface's {@link BusEvent} records to all who listen. Its descriptors stay the caller's. */
    public void emit(Record signal) {
        open().emit("", signal);
    }

    /** Sends a signal to one connection alone, such as that of {@link BusCaller#name()}. */
    public void emitTo(String destination, Record signal) {
        open().emit(NameKind.BUS.require(destination), signal);
    }

    /**
     * Announces the present values of properties, by their names on the bus; their getters run on this thread. One that
     * is set through the bus is announced without this.
     */
    public void changed(String... properties) {
        exports.announce(open(), List.of(properties));
    }

    private Served open() {
        if (!exports.has(served)) {
            throw new IllegalStateException(this + " is closed");
        }
        return served;
    }

    /** Takes it off the bus. Handlers that are running still answer. */
    @Override
    public void close() {
        exports.remove(served);
    }

    @Override
    public String toString() {
        return served.toString();
    }
}

package dev.spelunk.systemd.internal.bus.connection;

import static dev.spelunk.systemd.raw.LibSystemd.*;

import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.internal.own.Handle;
import dev.spelunk.systemd.bus.BusError;
import dev.spelunk.systemd.internal.bus.wire.Body;
import dev.spelunk.systemd.internal.bus.wire.Decoder;
import dev.spelunk.systemd.internal.bus.wire.Header;
import dev.spelunk.systemd.internal.bus.wire.MessageBuilder;
import dev.spelunk.systemd.raw.LibSystemd;
import java.lang.foreign.MemorySegment;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A call from a peer. It is answered once, from any thread. */
public final class Incoming {
    private static final Body EMPTY = new Body("", List.of(), List.of(), 0);

    private final Connection connection;
    private final Handle message;
    private final Header header;
    private Body body = EMPTY;
    private @Nullable Runnable whenAnswered;

    Incoming(Connection connection, MemorySegment borrowed) {
        this.connection = connection;
        this.message = connection
                .handle()
                .child("the call", _ -> sd_bus_message_ref(borrowed), LibSystemd::sd_bus_message_unref);
        this.header = Header.of(borrowed);
    }

    /** An error that the D-Bus specification names, such as {@code SD_BUS_ERROR_FAILED()}. */
    public static BusError error(MemorySegment name, String text) {
        return new BusError(name.getString(0), text);
    }

    public Header header() {
        return header;
    }

    /** Its descriptors are closed with the answer. */
    public Body body() {
        return body;
    }

    void read() {
        body = message.use(Decoder::read);
    }

    /** The action runs under the connection's lock. */
    void whenAnswered(Runnable action) {
        whenAnswered = action;
    }

    /** Throws, and leaves the call unanswered, if the values cannot be sent. */
    public void reply(String signature, List<?> values) {
        message.run(call -> {
            if (sd_bus_message_get_expect_reply(call) > 0) {
                connection.send(MessageBuilder.reply(call), signature, values);
            }
            finish();
        });
    }

    /** Throws only for lack of heap or stack. */
    public void refuse(BusError error) {
        try {
            message.run(call -> {
                try {
                    if (sd_bus_message_get_expect_reply(call) > 0) {
                        connection.send(MessageBuilder.error(call, error), "", List.of());
                    }
                } finally {
                    finish();
                }
            });
        } catch (ErrnoException | IllegalStateException over) {
            // With the connection gone, the bus tells the caller.
            body.discard();
        }
    }

    private void finish() {
        Runnable action = whenAnswered;
        whenAnswered = null;
        if (action != null) {
            action.run();
        }
        try {
            body.discard();
        } finally {
            message.close();
        }
    }
}

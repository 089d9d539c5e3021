package dev.spelunk.systemd.bus;

import static dev.spelunk.systemd.raw.LibSystemd.*;
import static java.util.Objects.requireNonNullElse;

import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.Fd;
import dev.spelunk.libc.internal.call.CFunction;
import dev.spelunk.libc.internal.call.CStrings;
import dev.spelunk.libc.internal.own.Handle;
import dev.spelunk.libc.internal.own.Opening;
import dev.spelunk.libc.internal.wait.Deadline;
import dev.spelunk.libc.internal.wait.Waiting;
import dev.spelunk.libc.raw.LibC;
import dev.spelunk.systemd.raw.LibSystemd;
import dev.spelunk.systemd.raw.sd_bus_error;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.ToIntFunction;
import org.jspecify.annotations.Nullable;

/**
 * One {@code sd_bus}. It never lets libsystemd wait and registers no callback: messages are sent, and whatever arrives is
 * taken from {@code sd_bus_process}. So every wait can be interrupted, and no Java code runs inside the library.
 */
final class Connection implements AutoCloseable {
    static final String DRIVER = "org.freedesktop.DBus";
    static final String DRIVER_PATH = "/org/freedesktop/DBus";

    /** A method, and the object to call it on. */
    record Target(String service, String path, String interfaceName, String member) {
        @Override
        public String toString() {
            return service + " " + member;
        }
    }

    private final Handle handle;
    private final Fd ready;
    private final String description;
    // A caller holds this while it waits, since it would take another caller's reply for a stray message.
    private final ReentrantLock calling = new ReentrantLock();

    Connection(Handle root, String description, Supplier<MemorySegment> connect) {
        this.description = description;
        // Not sd_bus_flush_close_unref, which would wait for a stuck peer for ever: see flush.
        this.handle = root.child(description, _ -> connect.get(), LibSystemd::sd_bus_close_unref);
        this.ready = Opening.wrap(handle, bus -> bus.watch(bus.call("sd_bus_get_fd", LibSystemd::sd_bus_get_fd)));
    }

    Handle handle() {
        return handle;
    }

    Fd ready() {
        return ready;
    }

    List<Object> call(Target target, String signature, List<?> arguments, Duration timeout) {
        Deadline deadline = Deadline.after(timeout);
        takeTurn(target, deadline);
        try {
            long cookie = handle.use(bus -> send(bus, target, signature, arguments));
            while (true) {
                List<Object> reply = this.<List<Object>>receive(message -> reply(message, cookie, target));
                if (reply != null) {
                    return reply;
                }
                int events = handle.call("sd_bus_get_events", LibSystemd::sd_bus_get_events);
                if (deadline.hasPassed() || !Waiting.await(ready, events, deadline)) {
                    throw timedOut(target);
                }
            }
        } finally {
            calling.unlock();
        }
    }

    /** The next broadcast signal, or null if there is none now. */
    @Nullable
    BusSignal signal() {
        return this.<BusSignal>receive(Connection::broadcast);
    }

    /** Writes out what is queued, until the deadline, an interrupt, or the end of the connection. */
    void flush(Deadline deadline) {
        try {
            while (handle.use(Connection::hasQueued)
                    && !deadline.hasPassed()
                    && Waiting.await(ready, LibC.POLLOUT(), deadline)) {
                handle.call("sd_bus_process", bus -> sd_bus_process(bus, MemorySegment.NULL));
            }
        } catch (ErrnoException | IllegalStateException over) {
            // The rest has nowhere to go, and closing must not fail.
        }
    }

    private static boolean hasQueued(MemorySegment bus) {
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment queued = arena.allocate(C_LONG);
            return sd_bus_get_n_queued_write(bus, queued) >= 0 && queued.get(C_LONG, 0) > 0;
        }
    }

    private void takeTurn(Target target, Deadline deadline) {
        try {
            if (!calling.tryLock(deadline.nanosLeft(), TimeUnit.NANOSECONDS)) {
                throw timedOut(target);
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new ErrnoException("sd_bus_call", target.toString(), LibC.EINTR(), "the thread was interrupted");
        }
    }

    private static ErrnoException timedOut(Target target) {
        return new ErrnoException("sd_bus_call", target.toString(), LibC.ETIMEDOUT(), "no reply came in time");
    }

    private long send(MemorySegment bus, Target target, String signature, List<?> arguments) {
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment out = arena.allocate(C_POINTER);
            int result = sd_bus_message_new_method_call(
                    bus,
                    out,
                    name(arena, target.service(), "bus name", LibSystemd::sd_bus_service_name_is_valid),
                    name(arena, target.path(), "object path", LibSystemd::sd_bus_object_path_is_valid),
                    name(arena, target.interfaceName(), "interface name", LibSystemd::sd_bus_interface_name_is_valid),
                    name(arena, target.member(), "member name", LibSystemd::sd_bus_member_name_is_valid));
            check(result, "sd_bus_message_new_method_call");
            MemorySegment message = out.get(C_POINTER, 0);
            try {
                new Encoder(message, arena).appendAll(signature, arguments);
                check(sd_bus_send(bus, message, out), "sd_bus_send");
                return out.get(C_LONG, 0);
            } finally {
                sd_bus_message_unref(message);
            }
        }
    }

    private static MemorySegment name(Arena arena, String name, String kind, ToIntFunction<MemorySegment> isValid) {
        MemorySegment text = CStrings.allocate(arena, name);
        if (isValid.applyAsInt(text) <= 0) {
            throw new IllegalArgumentException("'" + name + "' is not a D-Bus " + kind);
        }
        return text;
    }

    /** Goes through the messages that have arrived, until {@code reader} makes something of one. */
    private <T> @Nullable T receive(Function<MemorySegment, @Nullable T> reader) {
        MemorySegment bus = handle.lock();
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment out = arena.allocate(C_POINTER);
            while (check(sd_bus_process(bus, out), "sd_bus_process") > 0) {
                MemorySegment message = out.get(C_POINTER, 0);
                out.fill((byte) 0);
                T value = message.address() == 0 ? null : consume(message, reader);
                if (value != null) {
                    return value;
                }
            }
            return null;
        } finally {
            handle.unlock();
        }
    }

    private static <T> @Nullable T consume(MemorySegment message, Function<MemorySegment, @Nullable T> reader) {
        try (Arena arena = Arena.ofConfined()) {
            if (sd_bus_message_is_method_call(message, MemorySegment.NULL, MemorySegment.NULL) <= 0) {
                return reader.apply(message);
            }
            // We export no objects, and the caller should not have to wait to learn that.
            MemorySegment error = sd_bus_error.allocate(arena);
            sd_bus_error.name(error, SD_BUS_ERROR_UNKNOWN_OBJECT());
            sd_bus_reply_method_error(message, error);
            return null;
        } finally {
            sd_bus_message_unref(message);
        }
    }

    private static @Nullable List<Object> reply(MemorySegment message, long cookie, Target target) {
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment out = arena.allocate(C_LONG);
            if (sd_bus_message_get_reply_cookie(message, out) < 0 || out.get(C_LONG, 0) != cookie) {
                return null;
            }
        }
        MemorySegment error = sd_bus_message_get_error(message);
        if (error.address() == 0) {
            return Decoder.values(message);
        }
        BusError cause = new BusError(text(sd_bus_error.name(error)), text(sd_bus_error.message(error)));
        ErrnoException failure = new ErrnoException(
                "sd_bus_call", target.toString(), sd_bus_error_get_errno(error), String.valueOf(cause.getMessage()));
        failure.initCause(cause);
        throw failure;
    }

    // Anyone can address a signal to us, past our match rule. The local ones are libsystemd's own.
    private static @Nullable BusSignal broadcast(MemorySegment message) {
        String interfaceName = text(sd_bus_message_get_interface(message));
        if (sd_bus_message_is_signal(message, MemorySegment.NULL, MemorySegment.NULL) <= 0
                || sd_bus_message_get_destination(message).address() != 0
                || interfaceName.equals(DRIVER + ".Local")) {
            return null;
        }
        return new BusSignal(
                text(sd_bus_message_get_sender(message)),
                text(sd_bus_message_get_path(message)),
                interfaceName,
                text(sd_bus_message_get_member(message)),
                Decoder.values(message));
    }

    private static String text(MemorySegment string) {
        return requireNonNullElse(CStrings.text(string), "");
    }

    private int check(int result, String call) {
        if (result == -LibC.ECONNRESET() || result == -LibC.ENOTCONN()) {
            throw new ErrnoException(call, description, -result, "the bus has closed the connection");
        }
        return CFunction.check(result, call, description);
    }

    @Override
    public void close() {
        handle.close();
    }
}

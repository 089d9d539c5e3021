package dev.spelunk.systemd.internal.bus.connection;

import static dev.spelunk.systemd.raw.LibSystemd.*;
import static java.util.Objects.requireNonNull;

import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.Fd;
import dev.spelunk.libc.internal.call.CFunction;
import dev.spelunk.libc.internal.own.Handle;
import dev.spelunk.libc.internal.own.Opening;
import dev.spelunk.libc.internal.threads.Headroom;
import dev.spelunk.libc.internal.wait.Deadline;
import dev.spelunk.libc.internal.wait.Waiting;
import dev.spelunk.libc.raw.LibC;
import dev.spelunk.libc.raw.pollfd;
import dev.spelunk.systemd.bus.BusError;
import dev.spelunk.systemd.internal.bus.wire.Decoder;
import dev.spelunk.systemd.internal.bus.wire.Encoder;
import dev.spelunk.systemd.internal.bus.wire.Header;
import dev.spelunk.systemd.internal.bus.wire.MessageBuilder;
import dev.spelunk.systemd.internal.bus.wire.MessageLimits;
import dev.spelunk.systemd.raw.LibSystemd;
import dev.spelunk.systemd.raw.sd_bus_error;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.time.Duration;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * One {@code sd_bus}. It never lets libsystemd wait and registers no callback: messages are sent, and whatever arrives is
 * taken from {@code sd_bus_process}, so no Java code runs inside the library. The {@link Pump} does that, except while a
 * caller reads the socket itself. The handle's lock guards all state, that of the listeners and the backlog too.
 */
public final class Connection implements AutoCloseable {
    private static final CFunction POLL = CFunction.libc("poll");
    private static final Duration LONGEST_READING = Duration.ofMillis(10);
    private static final Duration LONGEST_FLUSH = Duration.ofSeconds(5);
    private static final Duration GRACE_FOR_HANDLERS = Duration.ofSeconds(1);
    private static final int MESSAGES_IN_ONE_TURN = 64;

    /** A reply, or a failure that is thrown only when asked for, so that it has the asker's stack trace. */
    interface Outcome {
        Received get();

        default void discard() {}
    }

    private record Pending(Header method, CompletableFuture<Outcome> outcome) {}

    private final Handle handle;
    private final String description;
    private final Fd socket;
    private final Pump pump;
    private final Backlog backlog = new Backlog();
    private final Outbox outbox = new Outbox();
    private final Map<Long, Pending> pending = new ConcurrentHashMap<>();
    private final Set<Listener> listeners = new LinkedHashSet<>();
    // Only one thread at a time reads the socket, and only one receives.
    private final MemorySegment entry = pollfd.allocate(Arena.ofAuto());
    private final MemorySegment received = Arena.ofAuto().allocate(C_POINTER);
    private volatile Duration timeout = Duration.ofSeconds(25);
    private volatile MessageLimits limits = MessageLimits.DEFAULT;
    private volatile boolean lent;
    private volatile boolean callerReads;
    private volatile int lostWith;

    /** Stays set if handing a signal on fails, until the listeners have been told. */
    private boolean signalLost;

    /** Takes over the {@code sd_bus}, and has one reply from the bus itself, to know that it works. */
    public static Connection open(String description, MemorySegment bus) {
        // Not sd_bus_flush_close_unref, which would wait for a stuck peer for ever: see flush.
        return Opening.wrap(Handle.own(description, bus, LibSystemd::sd_bus_close_unref), handle -> {
            Connection connection = new Connection(handle, description);
            handle.run(MachineId::refuseCallsIfMissing);
            handle.run(_ -> connection.pump.start());
            connection.call(Header.driver("GetId"), "", List.of());
            return connection;
        });
    }

    private Connection(Handle handle, String description) {
        this.handle = handle;
        this.description = description;
        this.socket = handle.watch(handle.call("sd_bus_get_fd", LibSystemd::sd_bus_get_fd));
        this.pump = new Pump(socket, this::work, handle::isOpen);
        handle.onClose(this::release);
    }

    public Handle handle() {
        return handle;
    }

    public void setTimeout(Duration timeout) {
        handle.requireOpen();
        this.timeout = requireNonNull(timeout);
    }

    public void setLimits(MessageLimits limits) {
        handle.requireOpen();
        this.limits = limits;
    }

    /** Calls a method and waits for its reply. */
    public Received call(Header method, String signature, List<?> arguments) {
        Headroom.requireToRelease();
        Deadline deadline = Deadline.after(timeout);
        CompletableFuture<Outcome> outcome = new CompletableFuture<>();
        Long cookie = null;
        boolean reads = false;
        try {
            MemorySegment bus = handle.lock();
            try {
                cookie = start(bus, method, signature, arguments, outcome);
                // A virtual thread would hold its carrier.
                if (!callerReads && !Thread.currentThread().isVirtual()) {
                    reads = true;
                    callerReads = true;
                }
                arm(bus);
            } finally {
                handle.unlock();
            }
            if (reads) {
                readUntil(outcome, deadline.earlier(Deadline.after(LONGEST_READING)));
                reads = false;
                stopReading();
            }
            return outcome.get(deadline.nanosLeft(), TimeUnit.NANOSECONDS).get();
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            return abandon(outcome, failure(method, LibC.EINTR(), "the thread was interrupted"));
        } catch (TimeoutException | ExecutionException e) {
            return abandon(outcome, timedOut(method));
        } finally {
            if (reads) {
                stopReading();
            }
            if (cookie != null) {
                pending.remove(cookie);
            }
        }
    }

    /** Throws the failure, unless the reply has come after all. */
    private static Received abandon(CompletableFuture<Outcome> outcome, Outcome failure) {
        outcome.complete(failure);
        return outcome.join().get();
    }

    /** Calls a method. The result is completed on a thread of its own, so what depends on it may wait. */
    @SuppressWarnings("FutureReturnValueIgnored") // each stage passes its failure on to the result
    public <T extends @Nullable Object> CompletableFuture<T> callAsync(
            Header method, String signature, List<?> arguments, Function<Supplier<Received>, T> reader) {
        CompletableFuture<Outcome> outcome = new CompletableFuture<>();
        long cookie = begin(method, signature, arguments, outcome);
        CompletableFuture<T> result = new CompletableFuture<>();
        outcome.completeOnTimeout(timedOut(method), Deadline.after(timeout).nanos(), TimeUnit.NANOSECONDS)
                .thenAcceptAsync(
                        reply -> {
                            pending.remove(cookie);
                            try {
                                if (!result.complete(reader.apply(reply::get))) {
                                    reply.discard();
                                }
                            } catch (RuntimeException | Error failure) {
                                result.completeExceptionally(failure);
                            }
                        },
                        Thread::startVirtualThread);
        result.whenComplete((_, _) -> outcome.complete(timedOut(method)));
        return result;
    }

    /** Sends a call. Its outcome is completed under the lock, in the order of the messages. */
    long begin(Header method, String signature, List<?> arguments, CompletableFuture<Outcome> outcome) {
        return handle.use(bus -> {
            long cookie = start(bus, method, signature, arguments, outcome);
            arm(bus);
            return cookie;
        });
    }

    private long start(
            MemorySegment bus, Header method, String signature, List<?> arguments, CompletableFuture<Outcome> outcome) {
        if (outbox.weight(bus) >= 2 * Outbox.ROOM) {
            throw congested();
        }
        long cookie = write(bus, MessageBuilder.call(method), signature, arguments);
        pending.put(cookie, new Pending(method, outcome));
        return cookie;
    }

    /** Sends a signal. While too much is queued it waits, for as long as a call would. Never call it under the lock. */
    public void emit(Header signal, String signature, List<?> values) {
        Deadline deadline = Deadline.after(timeout);
        while (!handle.use(bus -> emitIfRoom(bus, signal, signature, values))) {
            if (deadline.hasPassed() || !Waiting.await(socket, LibC.POLLOUT(), deadline)) {
                throw congested();
            }
            receiveNow();
        }
    }

    private boolean emitIfRoom(MemorySegment bus, Header signal, String signature, List<?> values) {
        boolean hasRoom = outbox.weight(bus) < Outbox.ROOM;
        if (hasRoom) {
            send(MessageBuilder.signal(signal), signature, values);
        }
        return hasRoom;
    }

    private ErrnoException congested() {
        return new ErrnoException(
                "sd_bus_send", description, LibC.ENOBUFS(), "the bus does not take what is queued for it");
    }

    /** Sends a message whose reply, if it gets one, is of no interest. */
    public void send(MessageBuilder builder, String signature, List<?> values) {
        handle.run(bus -> {
            write(bus, builder, signature, values);
            arm(bus);
        });
    }

    private long write(MemorySegment bus, MessageBuilder builder, String signature, List<?> values) {
        requireConnected();
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment out = arena.allocate(C_POINTER);
            int result = builder.start(bus, out, arena);
            MemorySegment message = out.get(C_POINTER, 0);
            try {
                check(result, "sd_bus_message_new");
                long weight = Encoder.append(message, out, signature, values, limits);
                check(sd_bus_send(bus, message, out), "sd_bus_send");
                outbox.sent(bus, weight);
                return out.get(C_LONG, 0);
            } finally {
                sd_bus_message_unref(message);
            }
        }
    }

    // Most replies come within microseconds, and being woken by another thread would take as long again. Nothing
    // interrupts this wait, so it is kept short.
    private void readUntil(CompletableFuture<Outcome> outcome, Deadline deadline) {
        for (long millis; !outcome.isDone() && (millis = Math.round(deadline.nanosLeft() / 1e6)) > 0; ) {
            pollfd.events(entry, (short) (int) handle.use(Connection::events));
            int longest = (int) millis;
            socket.withNumber(number -> {
                pollfd.fd(entry, number);
                return POLL.call(entry, 1L, longest);
            });
            handle.run(bus -> receive(bus, outcome));
        }
    }

    private void stopReading() {
        callerReads = false;
        try {
            handle.run(this::arm);
        } catch (IllegalStateException closed) {
            // The call's outcome says so.
        } catch (Error failure) {
            // The pump arms itself, and keeps trying until it can.
            pump.wake();
            throw failure;
        }
    }

    private @Nullable Runnable work(boolean woken) {
        MemorySegment bus = handle.lock();
        try {
            if (woken && isPumped()) {
                receive(bus, null);
                arm(bus);
            }
            Runnable job = backlog.take();
            if (backlog.hasJob()) {
                pump.wake();
            }
            return job;
        } finally {
            handle.unlock();
        }
    }

    private boolean isPumped() {
        return lostWith == 0 && !callerReads && (!lent || !pending.isEmpty() || backlog.isServing());
    }

    private void arm(MemorySegment bus) {
        pump.arm(isPumped() ? events(bus) : 0);
    }

    private static int events(MemorySegment bus) {
        return Math.max(0, sd_bus_get_events(bus)) | LibC.POLLIN();
    }

    /** Hands on what has arrived. It stops early at the awaited reply, and has the pump go on after a full turn. */
    private void receive(MemorySegment bus, @Nullable CompletableFuture<Outcome> awaited) {
        if (signalLost) {
            listeners.forEach(Listener::miss);
            signalLost = false;
        }
        int result = 1;
        int turn = MESSAGES_IN_ONE_TURN;
        for (; result > 0 && turn > 0 && (awaited == null || !awaited.isDone()); turn--) {
            received.set(C_POINTER, 0, MemorySegment.NULL);
            result = sd_bus_process(bus, received);
            if (result < 0 && result == MachineId.failure() && sd_bus_is_open(bus) > 0) {
                result = 1;
            }
            MemorySegment message = received.get(C_POINTER, 0);
            if (message.address() != 0) {
                try {
                    dispatch(message, received);
                } catch (Error failure) {
                    // Only this message is lost. Those that sd-bus has read already would bring no edge.
                    pump.wake();
                    throw failure;
                } finally {
                    sd_bus_message_unref(message);
                }
            }
        }
        if (result < 0) {
            lose(-result);
        } else if (turn == 0 || (awaited != null && backlog.hasJob())) {
            pump.wake();
        }
    }

    private void dispatch(MemorySegment message, MemorySegment slot) {
        if (sd_bus_message_get_reply_cookie(message, slot) >= 0) {
            Pending call = pending.remove(slot.get(C_LONG, 0));
            if (call != null) {
                Outcome outcome = outcome(message, call.method());
                if (!call.outcome().complete(outcome)) {
                    outcome.discard();
                }
            }
        } else if (sd_bus_message_is_signal(message, MemorySegment.NULL, MemorySegment.NULL) > 0) {
            signalLost = true;
            Header header = Header.of(message);
            // The local ones are libsystemd's own.
            if (!header.interfaceName().equals(Header.DRIVER + ".Local")) {
                listeners.forEach(listener -> listener.offer(header, message));
            }
            signalLost = false;
        } else if (sd_bus_message_is_method_call(message, MemorySegment.NULL, MemorySegment.NULL) > 0) {
            backlog.offer(new Incoming(this, message));
        }
    }

    private static Outcome outcome(MemorySegment reply, Header method) {
        MemorySegment error = sd_bus_message_get_error(reply);
        if (error.address() != 0) {
            BusError cause =
                    new BusError(Header.text(sd_bus_error.name(error)), Header.text(sd_bus_error.message(error)));
            int errno = sd_bus_error_get_errno(error);
            return () -> {
                ErrnoException failure = new ErrnoException(
                                "sd_bus_call", method.toString(), errno, String.valueOf(cause.getMessage()))
                        .withDescription(
                                Header.isNotRunning(cause) && !method.peer().equals(Header.DRIVER)
                                        ? "the service is not running"
                                        : "");
                failure.initCause(cause);
                throw failure;
            };
        }
        try {
            String sender = Header.text(sd_bus_message_get_sender(reply));
            return new Received(
                    new Header(sender, method.path(), method.interfaceName(), method.member()), Decoder.read(reply));
        } catch (ErrnoException unreadable) {
            return failure(method, unreadable.errno(), "its reply could not be read");
        } catch (OutOfMemoryError full) {
            return () -> {
                throw full;
            };
        }
    }

    private static Outcome timedOut(Header method) {
        return failure(method, LibC.ETIMEDOUT(), "no reply came in time");
    }

    private static Outcome failure(Header method, int errno, String hint) {
        return () -> {
            throw new ErrnoException("sd_bus_call", method.toString(), errno, hint);
        };
    }

    private void lose(int errno) {
        lostWith = errno;
        // Also where sd-bus would go on, so that the bus tells our callers, and frees our names.
        handle.run(LibSystemd::sd_bus_close);
        socket.withNumber(number -> LibC.shutdown(number, LibC.SHUT_RDWR()));
        endCalls(() -> {
            throw lost("sd_bus_process", errno);
        });
        listeners.forEach(Listener::wake);
    }

    private void endCalls(Outcome outcome) {
        pending.values().forEach(call -> call.outcome().complete(outcome));
        pending.clear();
    }

    public boolean isConnected() {
        return handle.isOpen() && lostWith == 0;
    }

    void requireConnected() {
        if (lostWith != 0) {
            throw lost("sd_bus_process", lostWith);
        }
    }

    private void check(int result, String call) {
        if (result == -LibC.ECONNRESET() || result == -LibC.ENOTCONN()) {
            throw lost(call, -result);
        }
        CFunction.check(result, call, description);
    }

    private ErrnoException lost(String call, int errno) {
        boolean byTheBus = errno == LibC.ECONNRESET() || errno == LibC.ENOTCONN();
        return new ErrnoException(
                call, description, errno, byTheBus ? "the bus has closed the connection" : "the connection has broken");
    }

    /** Only under the lock. */
    Set<Listener> listeners() {
        return listeners;
    }

    /** Says who answers calls, and never throws; null while nothing is exported. */
    public void setServing(@Nullable Consumer<Incoming> handler) {
        handle.run(bus -> {
            backlog.setServing(handler);
            arm(bus);
        });
    }

    /** The pointer, for the raw layer. From now on the pump keeps off it unless a reply or a call is expected. */
    public MemorySegment lend() {
        return handle.use(bus -> {
            lent = true;
            arm(bus);
            listeners.forEach(Listener::wake);
            return bus;
        });
    }

    boolean isLent() {
        return lent;
    }

    /** Hands on what has arrived, for one who cannot count on the pump. */
    void receiveNow() {
        handle.run(bus -> {
            if (lostWith == 0 && !callerReads) {
                receive(bus, null);
                arm(bus);
                if (backlog.hasJob()) {
                    pump.wake();
                }
            }
        });
    }

    /** Lets handlers answer, and writes out what is queued: until the time is up, an interrupt, or the connection's end. */
    public void flush() {
        try {
            Deadline grace = Deadline.after(GRACE_FOR_HANDLERS);
            while (handle.use(_ -> backlog.runsElsewhere()) && !grace.hasPassed()) {
                Waiting.checkInterrupt(List.of(socket));
                LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(1));
            }
            Deadline deadline = Deadline.after(LONGEST_FLUSH);
            while (handle.use(outbox::length) > 0
                    && !deadline.hasPassed()
                    && Waiting.await(socket, LibC.POLLOUT(), deadline)) {
                receiveNow();
            }
        } catch (ErrnoException | IllegalStateException over) {
            // The rest has nowhere to go, and closing must not fail.
        }
    }

    private void release() {
        endCalls(() -> {
            throw new IllegalStateException(description + " is closed");
        });
        listeners.forEach(Listener::release);
        listeners.clear();
        backlog.clear();
        pump.close();
    }

    @Override
    public void close() {
        handle.close();
    }

    @Override
    public String toString() {
        return description;
    }
}

package dev.spelunk.systemd.internal.bus.connection;

import static dev.spelunk.systemd.raw.LibSystemd.*;

import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.Feed;
import dev.spelunk.libc.internal.own.Opening;
import dev.spelunk.libc.internal.wait.Bell;
import dev.spelunk.libc.raw.LibC;
import dev.spelunk.systemd.internal.bus.wire.Body;
import dev.spelunk.systemd.internal.bus.wire.Decoder;
import dev.spelunk.systemd.internal.bus.wire.Header;
import dev.spelunk.systemd.internal.bus.wire.MessageBuilder;
import java.lang.foreign.MemorySegment;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The signals that have passed one match rule, until they are read. Its state is under the connection's lock. */
public final class Listener implements AutoCloseable {
    private static final long ROOM = 64 << 20;
    private static final long LEAST_WEIGHT = 512;
    private static final Optional<Duration> PAUSE_WHILE_LENT = Optional.of(Duration.ofMillis(10));

    private final Connection connection;
    private final MatchRule rule;
    private final boolean keepsOwnerChanges;
    private final Bell bell;
    private final List<String> added = new ArrayList<>();
    private final Deque<Connection.Outcome> unread = new ArrayDeque<>();
    private String owner;
    private long weight;
    private boolean missed;

    private Listener(Connection connection, MatchRule rule, boolean keepsOwnerChanges) {
        this.keepsOwnerChanges = keepsOwnerChanges;
        this.connection = connection;
        this.rule = rule;
        this.owner = rule.sender();
        this.bell = new Bell("a subscription on " + connection);
    }

    /** With {@code ownerChanges}, it also gives the bus's {@code NameOwnerChanged} for the rule's sender. */
    public static Listener open(Connection connection, String rule, boolean ownerChanges) {
        return Opening.setUp(new Listener(connection, new MatchRule(rule), ownerChanges), listener -> {
            connection.handle().run(_ -> connection.listeners().add(listener));
            listener.followOwner();
            listener.add(rule);
        });
    }

    // A signal bears its sender's unique name, so we have to know who owns a well-known one at each moment.
    @SuppressWarnings("FutureReturnValueIgnored") // a name without an owner is an error reply, and changes nothing
    private void followOwner() {
        String name = rule.sender();
        if (!name.isEmpty()
                && (keepsOwnerChanges || !name.startsWith(":"))
                && !name.equals(Header.DRIVER)
                && !name.contains("'")) {
            add("type='signal',sender='" + Header.DRIVER + "',member='NameOwnerChanged',arg0='" + name + "'");
            CompletableFuture<Connection.Outcome> reply = new CompletableFuture<>();
            reply.thenAccept(
                    found -> owner = (String) found.get().body().values().getFirst());
            connection.begin(Header.driver("GetNameOwner"), "s", List.of(name), reply);
        }
    }

    private void add(String match) {
        connection.call(Header.driver("AddMatch"), "s", List.of(match));
        connection.handle().run(_ -> added.add(match));
    }

    void offer(Header header, MemorySegment message) {
        try {
            noteMissed();
            if (!rule.sender().isEmpty()
                    && header.peer().equals(Header.DRIVER)
                    && header.member().equals("NameOwnerChanged")) {
                Body change = Decoder.read(message);
                if (change.values().getFirst().equals(rule.sender())) {
                    owner = (String) change.values().getLast();
                    if (keepsOwnerChanges) {
                        keep(new Received(header, change));
                    }
                }
            }
            if ((rule.sender().isEmpty() || header.peer().equals(owner))
                    && rule.passes(header, Header.text(sd_bus_message_get_destination(message)))) {
                keep(new Received(header, Decoder.read(message)));
            }
        } catch (ErrnoException unreadable) {
            noteLoss(unreadable.errno(), "a signal could not be read");
        } catch (OutOfMemoryError full) {
            miss();
        }
    }

    private void keep(Received signal) {
        if (!rule.passes(signal.body())) {
            signal.discard();
        } else if (weight >= ROOM) {
            signal.discard();
            noteLoss(LibC.ENOBUFS(), "signals were dropped here, since too many were unread");
        } else {
            enqueue(signal);
        }
    }

    private void enqueue(Received message) {
        unread.add(message);
        weight += weight(message);
        wake();
    }

    /** Calls a method without waiting. Its reply comes among the signals, in its place; for an error, one without values does. */
    @SuppressWarnings("FutureReturnValueIgnored") // every outcome is queued
    public void ask(Header method) {
        CompletableFuture<Connection.Outcome> reply = new CompletableFuture<>();
        reply.thenAccept(outcome -> {
            if (!connection.listeners().contains(this)) {
                outcome.discard();
            } else {
                enqueue(
                        outcome instanceof Received received
                                ? received
                                : new Received(method, new Body("", List.of(), List.of(), 0)));
            }
        });
        connection.begin(method, "", List.of(), reply);
    }

    private static long weight(Received signal) {
        return LEAST_WEIGHT + signal.body().weight();
    }

    /** A signal is lost for lack of heap. Noting that would take heap too, so it is left to the next signal or read. */
    void miss() {
        missed = true;
        wake();
    }

    private void noteMissed() {
        if (missed) {
            noteLoss(LibC.ENOMEM(), "a signal did not fit into the heap");
            missed = false;
        }
    }

    private void noteLoss(int errno, String hint) {
        if (unread.isEmpty() || unread.getLast() instanceof Received) {
            unread.add(() -> {
                throw new ErrnoException("sd_bus_process", connection.toString(), errno, hint);
            });
            wake();
        }
    }

    void wake() {
        bell.ring();
    }

    /** The signals, or what {@code picker} makes of them; it gives null to leave one out. */
    public <T> Feed<T> feed(Function<Received, @Nullable T> picker) {
        return feedOf(() -> {
            for (Received signal = next(); signal != null; signal = next()) {
                T value = picker.apply(signal);
                if (value != null) {
                    return value;
                }
            }
            return null;
        });
    }

    /** A feed of what {@code poll} makes of {@link #next()}. */
    public <T> Feed<T> feedOf(Supplier<@Nullable T> poll) {
        bell.fd().requireOpen();
        return Feed.<T>of(bell.fd(), poll, () -> connection.isLent() ? PAUSE_WHILE_LENT : Optional.empty());
    }

    /** The next signal, or null if there is none now. */
    public @Nullable Received next() {
        try {
            connection.handle().lock();
        } catch (IllegalStateException closed) {
            // The bus is being closed, and a feed learns that from the descriptor.
            bell.fd().close();
            throw closed;
        }
        try {
            if (unread.isEmpty() && connection.isLent()) {
                connection.receiveNow();
            }
            noteMissed();
            if (unread.isEmpty()) {
                connection.requireConnected();
                bell.hush();
                return null;
            }
            Received signal = unread.remove().get();
            weight -= weight(signal);
            return signal;
        } finally {
            connection.handle().unlock();
        }
    }

    void release() {
        bell.fd().close();
        unread.forEach(Connection.Outcome::discard);
        unread.clear();
    }

    @Override
    public void close() {
        try {
            connection.handle().run(_ -> {
                if (connection.listeners().remove(this)) {
                    release();
                    added.forEach(match ->
                            connection.send(MessageBuilder.call(Header.driver("RemoveMatch")), "s", List.of(match)));
                }
            });
        } catch (ErrnoException | IllegalStateException over) {
            // The rules have gone with the connection.
            bell.fd().close();
        }
    }
}

package dev.spelunk.systemd.bus;

import static dev.spelunk.systemd.raw.LibSystemd.*;
import static java.util.Objects.requireNonNull;

import dev.spelunk.fun.Bytes;
import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.Fd;
import dev.spelunk.libc.internal.call.CStrings;
import dev.spelunk.libc.internal.own.Handle;
import dev.spelunk.libc.internal.own.Opening;
import dev.spelunk.libc.internal.wait.Deadline;
import dev.spelunk.libc.raw.LibC;
import dev.spelunk.systemd.internal.Library;
import dev.spelunk.systemd.raw.LibSystemd;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.time.Duration;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.ToIntFunction;

/**
 * A client's connection to a message bus. Close it; a forgotten one is reclaimed. Any threads may call it, and take
 * turns. A call waits for its reply without CPU and without holding a virtual thread's carrier; {@link #close()} and an
 * interrupt end the wait. What it returns is immutable, and outlives it.
 *
 * <table>
 *   <caption>D-Bus values in Java</caption>
 *   <tr><th>type<th>received as<th>also sent from
 *   <tr><td>{@code b}, {@code d}<td>{@code Boolean}, {@code Double}<td>
 *   <tr><td>{@code y n q i}<td>{@code Integer}<td>any whole number in range
 *   <tr><td>{@code u x t}<td>{@code Long}; a {@code t} too large for that is a {@code BigInteger}<td>the same
 *   <tr><td>{@code s o g}<td>{@code String}<td>{@code Path}
 *   <tr><td>{@code h}<td>an {@link Fd}, which the receiver closes<td>
 *   <tr><td>{@code ay}<td>{@link Bytes}<td>{@code byte[]}
 *   <tr><td>arrays and structs<td>{@code List}<td>an array from any collection
 *   <tr><td>{@code a{..}}<td>{@code Map}<td>
 *   <tr><td>{@code v}<td>the value inside, at every depth<td>{@link Variant}
 * </table>
 */
public final class Bus implements AutoCloseable {
    private static final Duration USUAL_TIMEOUT = Duration.ofSeconds(25);
    private static final Duration LONGEST_FLUSH = Duration.ofSeconds(5);
    private static final String PROPERTIES = "org.freedesktop.DBus.Properties";

    private final Handle root;
    private final String description;
    private final Supplier<MemorySegment> connect;
    private final Connection connection;
    private volatile Duration timeout = USUAL_TIMEOUT;

    private Bus(String description, Supplier<MemorySegment> connect) {
        Library.load();
        this.root = Handle.own(description, MemorySegment.NULL, _ -> {});
        this.description = description;
        this.connect = connect;
        this.connection = connectAndAsk("GetId", "", List.of());
    }

    /**
     * Connects to the system bus.
     *
     * @throws ErrnoException if there is none
     */
    public static Bus system() {
        String hint = "no system bus is running here, or DBUS_SYSTEM_BUS_ADDRESS is wrong";
        return new Bus("the system bus", () -> open("sd_bus_open_system", "", hint, LibSystemd::sd_bus_open_system));
    }

    /**
     * Connects to this user's bus.
     *
     * @throws ErrnoException if there is none
     */
    public static Bus user() {
        String hint = "no user bus was found through DBUS_SESSION_BUS_ADDRESS or XDG_RUNTIME_DIR";
        return new Bus("the user bus", () -> open("sd_bus_open_user", "", hint, LibSystemd::sd_bus_open_user));
    }

    /**
     * Connects to the bus at an address such as {@code unix:path=/run/app/bus}.
     *
     * @throws ErrnoException if there is none
     */
    public static Bus open(String address) {
        requireNonNull(address);
        return new Bus(
                "the bus " + address,
                () -> open("sd_bus_start", address, "no bus is at that address", out -> start(address, out)));
    }

    private static MemorySegment open(String call, String subject, String hint, ToIntFunction<MemorySegment> opener) {
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment out = arena.allocate(C_POINTER);
            int result = opener.applyAsInt(out);
            if (result < 0) {
                sd_bus_close_unref(out.get(C_POINTER, 0));
                boolean unrelated = result == -LibC.EMFILE() || result == -LibC.EACCES();
                throw new ErrnoException(call, subject, -result, unrelated ? "" : hint);
            }
            return out.get(C_POINTER, 0);
        }
    }

    private static int start(String address, MemorySegment out) {
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment text = CStrings.allocate(arena, address);
            int result = sd_bus_new(out);
            MemorySegment bus = out.get(C_POINTER, 0);
            result = result < 0 ? result : sd_bus_set_address(bus, text);
            result = result < 0 ? result : sd_bus_set_bus_client(bus, 1);
            return result < 0 ? result : sd_bus_start(bus);
        }
    }

    /** A new connection that has had one reply from the bus itself, and so is known to work. */
    private Connection connectAndAsk(String member, String signature, List<?> arguments) {

        Connection.Target driver =
                new Connection.Target(Connection.DRIVER, Connection.DRIVER_PATH, Connection.DRIVER, member);
        return Opening.setUp(
                new Connection(root, description, connect), made -> made.call(driver, signature, arguments, timeout));
    }

    /**
     * Sets how long each call waits for its reply before it fails with {@code ETIMEDOUT}. At first it is 25 seconds, and
     * zero means no wait. A call that has timed out may still be carried out.
     */
    public void setTimeout(Duration timeout) {
        requireNonNull(timeout);
        root.run(_ -> this.timeout = timeout);
    }

    /**
     * Calls a method, and returns the values of its reply.
     *
     * @param signature the types of the arguments, such as {@code sa{sv}}; empty for none
     * @throws IllegalArgumentException if a name is malformed, or the arguments do not fit the signature or 64 MiB
     * @throws ErrnoException if the call fails; for an error reply its cause is a {@link BusError}
     */
    public List<Object> call(
            String service, String path, String interfaceName, String member, String signature, Object... arguments) {
        Connection.Target target = new Connection.Target(service, path, interfaceName, member);
        return connection.call(target, signature, Arrays.asList(arguments), timeout);
    }

    /** Reads one property. */
    public Object property(String service, String path, String interfaceName, String name) {
        return call(service, path, PROPERTIES, "Get", "ss", interfaceName, name).getFirst();
    }

    /** Reads all the properties of an interface. systemd's services take an empty name for all their interfaces. */
    public Map<String, Object> properties(String service, String path, String interfaceName) {
        Map<String, Object> properties = new LinkedHashMap<>();
        ((Map<?, ?>) call(service, path, PROPERTIES, "GetAll", "s", interfaceName)
                        .getFirst())
                .forEach((name, value) -> properties.put((String) name, value));
        return Collections.unmodifiableMap(properties);
    }

    /**
     * Subscribes to the broadcast signals that pass a match rule, such as {@code type='signal',member='JobRemoved'}. The
     * subscription has a connection of its own, so reading it and calling here do not disturb each other. The caller
     * closes it.
     */
    public Subscription<BusSignal> subscribe(String rule) {
        return subscribe(rule, Optional::of);
    }

    /** As {@link #subscribe(String)}, with what {@code picker} makes of each signal; empty leaves the signal out. */
    public <T> Subscription<T> subscribe(String rule, Function<BusSignal, Optional<T>> picker) {
        requireNonNull(picker);
        return new Subscription<>(this, connectAndAsk("AddMatch", "s", List.of(rule)), picker);
    }

    /** The {@code sd_bus *}, for the raw layer. It is valid while this is open and reachable. */
    public MemorySegment handle() {
        return connection.handle().pointer();
    }

    /**
     * Closes it and its subscriptions, whose sequences end. A call that is waiting throws. If the bus has not yet taken
     * all that was sent, as may be after a timeout, this first waits for that: up to five seconds, or until an interrupt.
     */
    @Override
    public void close() {
        connection.flush(Deadline.after(LONGEST_FLUSH));
        root.close();
    }

    @Override
    public String toString() {
        return description;
    }
}

package dev.spelunk.systemd.bus;

import static dev.spelunk.systemd.raw.LibSystemd.*;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.spelunk.fun.Bytes;
import dev.spelunk.fun.Query;
import dev.spelunk.fun.Seq;
import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.Fd;
import dev.spelunk.libc.internal.call.CStrings;
import dev.spelunk.libc.internal.own.Opening;
import dev.spelunk.libc.internal.threads.Reclaim;
import dev.spelunk.libc.raw.LibC;
import dev.spelunk.systemd.internal.Library;
import dev.spelunk.systemd.internal.bus.connection.Connection;
import dev.spelunk.systemd.internal.bus.connection.Listener;
import dev.spelunk.systemd.internal.bus.connection.Received;
import dev.spelunk.systemd.internal.bus.objects.Exports;
import dev.spelunk.systemd.internal.bus.objects.ObjectTracker;
import dev.spelunk.systemd.internal.bus.objects.Remote;
import dev.spelunk.systemd.internal.bus.wire.Body;
import dev.spelunk.systemd.internal.bus.wire.Header;
import dev.spelunk.systemd.internal.bus.wire.MessageLimits;
import dev.spelunk.systemd.internal.bus.wire.NameKind;
import dev.spelunk.systemd.internal.bus.wire.Signatures;
import dev.spelunk.systemd.raw.LibSystemd;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.ref.Cleaner;
import java.lang.ref.Reference;
import java.lang.reflect.Proxy;
import java.time.Duration;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.ToIntFunction;
import org.jspecify.annotations.Nullable;

/**
 * A connection to a message bus, to call through and to serve on. Close it; a forgotten one is reclaimed. Any threads may
 * call at once, and a slow call holds up no other. A call waits without CPU and without holding a virtual thread's
 * carrier; {@link #close()} and an interrupt end the wait. What it returns is immutable, and outlives it. When the bus
 * goes away, every call and subscription ends with an {@link ErrnoException}. It has a daemon thread, and more while
 * handlers run.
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
 *   <tr><td>arrays and structs<td>{@code List}<td>an array from any collection or Java array
 *   <tr><td>{@code a{..}}<td>{@code Map}<td>
 *   <tr><td>{@code v}<td>the value inside, at every depth; in a {@link BusMessage}, a {@link Variant}<td>{@link Variant}
 * </table>
 */
public final class Bus implements AutoCloseable {
    // The flags and answers of RequestName, from the D-Bus specification.
    private static final int ALLOW_REPLACEMENT = 1;
    private static final int REPLACE_EXISTING = 2;
    private static final int DO_NOT_QUEUE = 4;
    private static final long IN_QUEUE = 2;
    private static final long EXISTS = 3;

    private final Connection connection;
    private final Exports exports;
    private final Cleaner.Cleanable release;

    private Bus(String description, Supplier<MemorySegment> connect) {
        Library.load();
        this.connection = Connection.open(description, connect.get());
        this.exports = Opening.wrap(connection, Exports::new);
        this.release = Reclaim.whenForgotten(this, connection::close);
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

    /**
     * Sets how long each call waits for its reply before it fails with {@code ETIMEDOUT}. At first it is 25 seconds, and
     * zero means no wait. A call that has timed out may still be carried out.
     */
    public void setTimeout(Duration timeout) {
        connection.setTimeout(timeout);
    }

    /**
     * Says how large a message the bus takes. A larger call, signal or reply is refused here, since the bus would drop the
     * connection over it. At first the limits are dbus-daemon's defaults: 32 MiB and 16 descriptors.
     *
     * @param bytes from 64 KiB to 128 MiB, of which about 2 KiB are kept for the header
     * @param descriptors up to 253
     */
    public void setMessageLimits(long bytes, int descriptors) {
        connection.setLimits(new MessageLimits(bytes, descriptors));
    }

    /**
     * Calls a method, and returns the values of its reply.
     *
     * @param signature the types of the arguments, such as {@code sa{sv}}; empty for none
     * @throws IllegalArgumentException if a name is malformed, or the arguments do not fit the signature or the
     *     {@linkplain #setMessageLimits limits}
     * @throws ErrnoException if the call fails; for an error reply its cause is a {@link BusError}
     */
    public List<Object> call(
            String service, String path, String interfaceName, String member, String signature, Object... arguments) {
        return call(new Header(service, path, interfaceName, member), signature, arguments)
                .body()
                .plain();
    }

    /** As {@link #call}, with a reply that keeps all its types, so that its values can be changed and sent back. */
    public BusMessage callTyped(
            String service, String path, String interfaceName, String member, String signature, Object... arguments) {
        return typed(call(new Header(service, path, interfaceName, member), signature, arguments));
    }

    /**
     * As {@link #callTyped}, without waiting. Bad arguments are refused at once, and other failures complete the future.
     * What depends on it runs on a virtual thread, and may wait. Cancelling it drops the reply.
     */
    public CompletableFuture<BusMessage> callAsync(
            String service, String path, String interfaceName, String member, String signature, Object... arguments) {
        Header method = new Header(service, path, interfaceName, member);
        return connection.callAsync(method, signature, values(signature, arguments), reply -> typed(await(reply)));
    }

    /** Keeps this from being reclaimed until the reply is there. */
    private Received await(Supplier<Received> reply) {
        try {
            return reply.get();
        } finally {
            Reference.reachabilityFence(this);
        }
    }

    private Received call(Header method, String signature, Object... arguments) {
        return await(() -> connection.call(method, signature, values(signature, arguments)));
    }

    /** Java spreads a lone {@code String[]} over the arguments, although it is meant as the one array of the signature. */
    private static List<?> values(String signature, Object[] arguments) {
        boolean isSpread = arguments.getClass() != Object[].class
                && signature.startsWith("a")
                && Signatures.split(signature).size() == 1
                && !(arguments.length == 1 && isWholeArray(signature, arguments[0]));
        return isSpread ? List.of((Object) arguments) : Arrays.asList(arguments);
    }

    private static boolean isWholeArray(String type, Object value) {
        return type.equals("ay")
                ? !(value instanceof Number)
                : value instanceof Collection<?> || value instanceof Map<?, ?>;
    }

    private static BusMessage typed(Received message) {
        Header header = message.header();
        Body body = message.body();
        return new BusMessage(
                header.peer(), header.path(), header.interfaceName(), header.member(), body.signature(), body.values());
    }

    /** Reads one property. */
    public Object property(String service, String path, String interfaceName, String name) {
        return call(service, path, Header.PROPERTIES, "Get", "ss", interfaceName, name)
                .getFirst();
    }

    /** Reads all the properties of an interface. systemd's services take an empty name for all their interfaces. */
    public Map<String, Object> properties(String service, String path, String interfaceName) {
        Map<String, Object> properties = new LinkedHashMap<>();
        ((Map<?, ?>) call(service, path, Header.PROPERTIES, "GetAll", "s", interfaceName)
                        .getFirst())
                .forEach((name, value) -> properties.put((String) name, value));
        return Collections.unmodifiableMap(properties);
    }

    /**
     * Subscribes to the signals that pass a match rule, such as {@code type='signal',member='JobRemoved'}: those for all,
     * and those addressed to this connection. Anyone may send one, so name a {@code sender}. The caller closes it.
     */
    public Subscription<BusSignal> subscribe(String rule) {
        return subscribe(rule, Optional::of);
    }

    /** As {@link #subscribe(String)}, with what {@code picker} makes of each signal; empty leaves the signal out. */
    public <T> Subscription<T> subscribe(String rule, Function<BusSignal, Optional<T>> picker) {
        requireNonNull(picker);
        return listen(rule, signal -> {
            Header header = signal.header();
            return picker.apply(new BusSignal(
                    header.peer(),
                    header.path(),
                    header.interfaceName(),
                    header.member(),
                    signal.body().plain()));
        });
    }

    /** As {@link #subscribe(String)}, with signals that keep all their types. */
    public Subscription<BusMessage> subscribeTyped(String rule) {
        return listen(rule, signal -> Optional.of(typed(signal)));
    }

    /** Subscribes to one {@link BusEvent} of an object, from whoever owns the service's name at the time. A null path is any. */
    public <E extends Record> Subscription<E> subscribe(String service, @Nullable String path, Class<E> signal) {
        return signals(service, path, signal, (_, value) -> value);
    }

    /** Subscribes to one {@link BusEvent} of all the objects of a service. */
    public <E extends Record> Subscription<AtPath<E>> subscribeOnAnyPath(String service, Class<E> signal) {
        return signals(service, null, signal, AtPath::new);
    }

    private <E, T> Subscription<T> signals(
            String service, @Nullable String path, Class<E> signal, BiFunction<String, E, T> withPath) {
        Remote remote =
                new Remote(connection, this, service, path, requireNonNullElse(signal.getDeclaringClass(), signal));
        return listen(
                remote.ruleFor(signal),
                each -> Optional.of(withPath.apply(each.header().path(), remote.read(signal, each.body()))));
    }

    /** Subscribes to the changes of the properties that a {@link BusInterface} declares. A null path is any. */
    public Subscription<PropertyChanges> changes(String service, @Nullable String path, Class<?> type) {
        Remote remote = new Remote(connection, this, service, path, type);
        return listen(remote.ruleForChanges(), each -> remote.readChanges(each.body()));
    }

    /** As {@link #changes}, for all the objects of a service. */
    public Subscription<AtPath<PropertyChanges>> changesOnAnyPath(String service, Class<?> type) {
        Remote remote = new Remote(connection, this, service, null, type);
        return listen(
                remote.ruleForChanges(),
                each -> remote.readChanges(each.body())
                        .map(changes -> new AtPath<>(each.header().path(), changes)));
    }

    private <T> Subscription<T> listen(String rule, Function<Received, Optional<T>> picker) {
        Listener listener = Listener.open(connection, rule, false);
        return new Subscription<>(
                this,
                listener,
                () -> listener.<T>feed(signal -> picker.apply(signal).orElse(null)));
    }

    /**
     * The objects of a service's {@code ObjectManager}, by their paths. Each run asks the service, and fails as {@link #call} does.
     *
     * @param root the manager's own path, such as {@code /} for BlueZ
     */
    public Query<BusObject> objects(String service, String root) {
        Header method = ObjectTracker.listing(service, root);
        Seq<BusObject> objects =
                () -> Seq.from(ObjectTracker.objectsIn(call(method, ""))).open();
        return Query.of(objects);
    }

    /**
     * Follows the objects of a service's {@code ObjectManager}. Those that are there come first, as {@link ObjectChange.Added},
     * so nothing is lost between a listing and the changes. The service need not be running yet. The caller closes it.
     *
     * @throws ErrnoException if the service runs, and has no manager at {@code root}
     */
    public Subscription<ObjectChange> track(String service, String root) {
        ObjectTracker tracker = ObjectTracker.open(connection, service, root);
        return new Subscription<>(this, tracker.listener(), tracker::feed);
    }

    /**
     * Offers {@code ObjectManager} at a path, for all that is exported below it, now or later. From now on, exporting there
     * runs the object's getters, and that and closing an export are announced. Call it before {@link #requestName}.
     */
    public BusExport exportObjectManager(String root) {
        return new BusExport(exports, exports.addManager(this, root));
    }

    /**
     * A peer's object as a {@link BusInterface}. Its methods wait and fail as {@link #call} does. Descriptors that are
     * passed stay the caller's, and those that are returned are the caller's to close.
     *
     * @throws IllegalArgumentException if the interface cannot be mapped; it names the method
     */
    public <T> T proxy(String service, String path, Class<T> type) {
        Remote remote = new Remote(connection, this, service, requireNonNull(path), type);
        return type.cast(Proxy.newProxyInstance(type.getClassLoader(), new Class<?>[] {type}, remote));
    }

    /**
     * Serves an object's {@link BusInterface} at a path, with {@code Introspectable}, {@code Properties} and {@code Peer}.
     * {@link Unprivileged} says who may call. Handlers run on several threads at once, and may wait or call out. The
     * descriptors that one gets or returns are closed once it has answered: duplicate one to keep it.
     *
     * <p>A {@link BusError} or an exception with a {@link BusName} is the reply, and an {@code IllegalArgumentException}
     * is {@code InvalidArgs}. Any other is logged, and the caller gets only its message.
     *
     * @throws IllegalArgumentException if the interface cannot be mapped, or the path has it already
     */
    public <T> BusExport export(String path, Class<T> type, T object) {
        return new BusExport(exports, exports.add(this, path, type, object));
    }

    /**
     * Asks for a well-known name. Export first, since calls can come at once.
     *
     * @return true if this owns it now, and false if it waits in line
     * @throws ErrnoException with {@code EEXIST} if another has it, or {@code EACCES} if the bus's policy forbids it
     */
    public boolean requestName(String name, NameOption... options) {
        List<NameOption> chosen = List.of(options);
        int flags = (chosen.contains(NameOption.ALLOW_REPLACEMENT) ? ALLOW_REPLACEMENT : 0)
                | (chosen.contains(NameOption.REPLACE_EXISTING) ? REPLACE_EXISTING : 0)
                | (chosen.contains(NameOption.QUEUE) ? 0 : DO_NOT_QUEUE);
        long answer = (Long) call(Header.driver("RequestName"), "su", NameKind.BUS.require(name), flags)
                .body()
                .values()
                .getFirst();
        if (answer == EXISTS) {
            throw new ErrnoException("sd_bus_request_name", name, LibC.EEXIST(), "another connection owns that name");
        }
        return answer != IN_QUEUE;
    }

    /** Gives up a name, or the place in line for it. It does nothing if this has neither. */
    public void releaseName(String name) {
        call(Header.driver("ReleaseName"), "s", NameKind.BUS.require(name));
    }

    /** Subscribes to the names that this connection loses or gives up. Do that before asking for them. */
    public Subscription<String> lostNames() {
        return subscribe(
                "type='signal',sender='" + Header.DRIVER + "',member='NameLost'",
                signal -> Optional.of((String) signal.arguments().getFirst()));
    }

    /**
     * The {@code sd_bus *}, for the raw layer. It is valid while this is open and reachable. Use it only while nothing is
     * exported, no reply is awaited, and no other thread uses this or a subscription. From now on, the reader of a
     * subscription looks for signals every 10 ms.
     */
    public MemorySegment handle() {
        return connection.lend();
    }

    /**
     * Closes it, its exports and its subscriptions, whose sequences end. A call that is waiting throws. Running handlers
     * first get a second to answer, and the bus five to take all that was sent; an interrupt ends that wait.
     */
    @Override
    public void close() {
        connection.flush();
        connection.close();
        release.clean();
    }

    @Override
    public String toString() {
        return connection.toString();
    }
}

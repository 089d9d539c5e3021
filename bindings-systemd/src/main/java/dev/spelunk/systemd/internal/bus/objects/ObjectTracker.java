package dev.spelunk.systemd.internal.bus.objects;

import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.Feed;
import dev.spelunk.libc.internal.own.Opening;
import dev.spelunk.libc.raw.LibC;
import dev.spelunk.systemd.bus.BusObject;
import dev.spelunk.systemd.bus.ObjectChange;
import dev.spelunk.systemd.internal.bus.connection.Connection;
import dev.spelunk.systemd.internal.bus.connection.Listener;
import dev.spelunk.systemd.internal.bus.connection.Received;
import dev.spelunk.systemd.internal.bus.wire.Body;
import dev.spelunk.systemd.internal.bus.wire.Header;
import dev.spelunk.systemd.internal.bus.wire.NameKind;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a copy of an {@code ObjectManager}'s objects, and tells of each change to it. It subscribes before it asks for a
 * listing, and applies every signal after that listing, also one that came before it. So the copy ends up right whether or
 * not the listing had that change.
 */
public final class ObjectTracker {
    private static final String LISTING = "a{oa{sa{sv}}}";

    private final Listener listener;
    private final Header ask;
    private final Map<String, BusObject> objects = new TreeMap<>();
    private final Deque<ObjectChange> ready = new ArrayDeque<>();
    // The signals that came while a listing was awaited.
    private final List<Received> early = new ArrayList<>();
    private int awaited;
    // The service's unique name; empty while it does not run.
    private String owner = "";

    private ObjectTracker(Listener listener, Header ask) {
        this.listener = listener;
        this.ask = ask;
    }

    public static Header listing(String service, String root) {
        return new Header(
                NameKind.BUS.require(service), NameKind.PATH.require(root), Header.OBJECT_MANAGER, "GetManagedObjects");
    }

    public static ObjectTracker open(Connection connection, String service, String root) {
        Header ask = listing(service, root);
        String rule =
                "type='signal',sender='" + service + "'" + (root.equals("/") ? "" : ",path_namespace='" + root + "'");
        return Opening.wrap(Listener.open(connection, rule, true), listener -> {
            ObjectTracker tracker = new ObjectTracker(listener, ask);
            try {
                Received reply = connection.call(ask, "", List.of());
                tracker.owner = reply.header().peer();
                tracker.replaceAll(objectsIn(reply));
            } catch (ErrnoException failure) {
                if (!Header.isNotRunning(failure.getCause())) {
                    throw failure;
                }
                tracker.ready.add(new ObjectChange.ServiceStopped());
            }
            return tracker;
        });
    }

    public static List<BusObject> objectsIn(Received reply) {
        reply.discard();
        if (!reply.body().signature().equals(LISTING)) {
            throw new ErrnoException(
                    "sd_bus_message_read",
                    reply.header().toString(),
                    LibC.EBADMSG(),
                    "it sent '" + reply.body().signature() + "', and not a listing of objects");
        }
        Map<String, Map<String, Map<String, Object>>> listing =
                new TreeMap<>(ObjectTracker.<Map<String, Map<String, Object>>>map(
                        reply.body().plain().getFirst()));
        return listing.entrySet().stream()
                .map(each -> new BusObject(each.getKey(), each.getValue()))
                .toList();
    }

    @SuppressWarnings("unchecked") // the caller has checked the signature
    private static <V> Map<String, V> map(Object dictionary) {
        return (Map<String, V>) dictionary;
    }

    public Listener listener() {
        return listener;
    }

    public Feed<ObjectChange> feed() {
        return listener.<ObjectChange>feedOf(this::poll);
    }

    private @Nullable ObjectChange poll() {
        for (Received message = ready.isEmpty() ? next() : null;
                message != null;
                message = ready.isEmpty() ? next() : null) {
            take(message);
        }
        return ready.poll();
    }

    /** Where signals were dropped, a new listing makes up for them. */
    private @Nullable Received next() {
        while (true) {
            try {
                return listener.next();
            } catch (ErrnoException loss) {
                if (loss.errno() != LibC.ENOBUFS() && loss.errno() != LibC.ENOMEM()) {
                    throw loss;
                }
                askOf(ask.peer());
            }
        }
    }

    private void askOf(String service) {
        listener.ask(new Header(service, ask.path(), ask.interfaceName(), ask.member()));
        awaited++;
    }

    private void take(Received message) {
        message.discard();
        Header header = message.header();
        if (awaited > 0
                && header.member().equals(ask.member())
                && header.interfaceName().equals(ask.interfaceName())) {
            takeListing(message);
        } else if (header.peer().equals(Header.DRIVER)) {
            List<Object> change = message.body().values();
            // A change from before the first listing names an owner that is no longer the one here.
            if (change.get(1).equals(owner)) {
                changeOwner((String) change.getLast());
                if (!owner.isEmpty()) {
                    askOf(owner);
                }
            }
        } else if (awaited > 0) {
            early.add(message);
        } else if (header.peer().equals(owner)) {
            apply(header, message.body());
        }
    }

    /** After an error there is no listing. A service that has its name before its manager sends its objects as signals. */
    private void takeListing(Received reply) {
        if (--awaited > 0) {
            return;
        }
        if (reply.body().signature().equals(LISTING)) {
            if (!reply.header().peer().equals(owner)) {
                changeOwner(reply.header().peer());
            }
            replaceAll(objectsIn(reply));
        }
        early.forEach(this::take);
        early.clear();
    }

    private void changeOwner(String next) {
        replaceAll(List.of());
        if (!owner.isEmpty()) {
            ready.add(new ObjectChange.ServiceStopped());
        }
        owner = next;
        if (!owner.isEmpty()) {
            ready.add(new ObjectChange.ServiceStarted(owner));
        }
    }

    private void replaceAll(List<BusObject> listing) {
        Set<String> gone = new TreeSet<>(objects.keySet());
        listing.forEach(object -> gone.remove(object.path()));
        gone.forEach(path -> update(path, Map.of()));
        listing.forEach(object -> update(object.path(), object.interfaces()));
    }

    private void apply(Header signal, Body body) {
        List<Object> values = body.plain();
        boolean ofManager = signal.interfaceName().equals(Header.OBJECT_MANAGER)
                && signal.path().equals(ask.path());
        String kind = signal.member() + " " + body.signature();
        if (ofManager && kind.equals("InterfacesAdded oa{sa{sv}}")) {
            change((String) values.getFirst(), interfaces -> interfaces.putAll(map(values.getLast())));
        } else if (ofManager && kind.equals("InterfacesRemoved oas")) {
            change(
                    (String) values.getFirst(),
                    interfaces -> ((List<?>) values.getLast()).forEach(name -> interfaces.remove((String) name)));
        } else if (signal.interfaceName().equals(Header.PROPERTIES) && kind.equals("PropertiesChanged sa{sv}as")) {
            change(
                    signal.path(),
                    interfaces -> interfaces.computeIfPresent((String) values.getFirst(), (_, before) -> {
                        Map<String, Object> properties = new HashMap<>(before);
                        properties.putAll(map(values.get(1)));
                        ((List<?>) values.getLast()).forEach(name -> properties.remove((String) name));
                        return properties;
                    }));
        }
    }

    private void change(String path, Consumer<Map<String, Map<String, Object>>> edit) {
        BusObject before = objects.get(path);
        Map<String, Map<String, Object>> interfaces = new HashMap<>(before == null ? Map.of() : before.interfaces());
        edit.accept(interfaces);
        update(path, interfaces);
    }

    private void update(String path, Map<String, Map<String, Object>> interfaces) {
        BusObject after = new BusObject(path, interfaces);
        BusObject before = interfaces.isEmpty() ? objects.remove(path) : objects.put(path, after);
        if (before == null && !interfaces.isEmpty()) {
            ready.add(new ObjectChange.Added(after));
        } else if (before != null && !before.equals(after)) {
            ready.add(
                    interfaces.isEmpty() ? new ObjectChange.Removed(before) : new ObjectChange.Changed(before, after));
        }
    }
}

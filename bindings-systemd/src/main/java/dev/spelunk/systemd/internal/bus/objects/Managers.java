package dev.spelunk.systemd.internal.bus.objects;

import dev.spelunk.libc.Fd;
import dev.spelunk.systemd.bus.BusEvent;
import dev.spelunk.systemd.bus.BusInterface;
import dev.spelunk.systemd.bus.BusType;
import dev.spelunk.systemd.bus.Unprivileged;
import dev.spelunk.systemd.bus.Variant;
import dev.spelunk.systemd.internal.bus.connection.Connection;
import dev.spelunk.systemd.internal.bus.connection.Incoming;
import dev.spelunk.systemd.internal.bus.wire.Header;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicLong;

/** The {@code ObjectManager}s of a connection. An object belongs to the nearest one above its path. */
final class Managers {
    private static final int ATTEMPTS = 4;

    /** Its one method is answered by {@link Managers#answer}, so it has only to describe that. */
    @BusInterface(Header.OBJECT_MANAGER)
    interface ObjectManager {
        @Unprivileged
        Map<@BusType("o") String, Map<String, Map<String, Variant>>> getManagedObjects();

        @BusEvent
        record InterfacesAdded(@BusType("o") String path, Map<String, Map<String, Variant>> interfaces) {}

        @BusEvent
        record InterfacesRemoved(@BusType("o") String path, List<String> interfaces) {}
    }

    /** What is exported as a manager. */
    static final ObjectManager PLACEHOLDER = Map::of;

    private final Connection connection;
    private final Map<String, List<Served>> exported;
    private final AtomicLong changes = new AtomicLong();

    Managers(Connection connection, Map<String, List<Served>> exported) {
        this.connection = connection;
        this.exported = exported;
    }

    static boolean isManager(Served served) {
        return PLACEHOLDER.equals(served.target);
    }

    /** Call this between a change and the signal that tells of it. */
    void noteChange() {
        changes.incrementAndGet();
    }

    private Optional<Served> managerOf(Served served) {
        for (String path = served.path; !isManager(served) && !path.equals("/"); ) {
            path = path.substring(0, Math.max(1, path.lastIndexOf('/')));
            for (Served above : exported.getOrDefault(path, List.of())) {
                if (isManager(above)) {
                    return Optional.of(above);
                }
            }
        }
        return Optional.empty();
    }

    void tellAdded(Served served) {
        managerOf(served).ifPresent(manager -> {
            List<Fd> descriptors = new ArrayList<>();
            try {
                manager.emit(
                        "",
                        new ObjectManager.InterfacesAdded(
                                served.path, Map.of(served.contract.name, served.readAll(descriptors))));
            } finally {
                descriptors.forEach(Fd::close);
            }
        });
    }

    void tellRemoved(Served served) {
        managerOf(served)
                .ifPresent(manager -> manager.emit(
                        "", new ObjectManager.InterfacesRemoved(served.path, List.of(served.contract.name))));
    }

    /**
     * A client takes the listing to be newer than every signal before it. Getters cannot run under the connection's lock, so
     * the listing is made again if something has changed meanwhile.
     */
    void answer(Incoming call, String root) {
        boolean answered = false;
        for (int attempt = 1; !answered; attempt++) {
            long before = changes.get();
            boolean last = attempt == ATTEMPTS;
            List<Fd> descriptors = new ArrayList<>();
            try {
                Object listing = list(root, descriptors);
                answered = connection.handle().use(_ -> {
                    boolean sendable = last || changes.get() == before;
                    if (sendable) {
                        call.reply("a{oa{sa{sv}}}", List.of(listing));
                    }
                    return sendable;
                });
            } finally {
                descriptors.forEach(Fd::close);
            }
        }
    }

    private Map<String, Map<String, Map<String, Variant>>> list(String root, List<Fd> descriptors) {
        Map<String, Map<String, Map<String, Variant>>> objects = new TreeMap<>();
        for (List<Served> interfaces : exported.values()) {
            for (Served served : interfaces) {
                if (managerOf(served)
                        .filter(manager -> manager.path.equals(root))
                        .isPresent()) {
                    objects.computeIfAbsent(served.path, _ -> new TreeMap<>())
                            .put(served.contract.name, served.readAll(descriptors));
                }
            }
        }
        return objects;
    }
}

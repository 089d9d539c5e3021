package dev.spelunk.systemd.internal.bus.objects;

import static java.util.Objects.requireNonNull;

import dev.spelunk.libc.Fd;
import dev.spelunk.systemd.bus.Variant;
import dev.spelunk.systemd.internal.bus.connection.Connection;
import dev.spelunk.systemd.internal.bus.wire.Header;
import dev.spelunk.systemd.internal.bus.wire.NameKind;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** One interface of one exported object. */
public final class Served {
    final Contract contract;
    final String path;
    final Object target;
    private final Connection connection;
    // A service stays up for as long as it serves, whether or not the program still refers to its bus.
    private final Object owner;

    Served(Connection connection, Object owner, String path, Class<?> type, Object target) {
        this.connection = connection;
        this.owner = owner;
        this.path = NameKind.PATH.require(path);
        this.contract = Contract.of(type);
        this.target = requireNonNull(type.cast(target));
    }

    /** Sends a signal; with an empty destination, to all who listen. */
    public void emit(String destination, Record signal) {
        Contract.Event event = contract.event(signal.getClass());
        connection.emit(
                new Header(destination, path, contract.name, event.name()),
                event.arguments().members().signature(),
                event.arguments().write(signal, new ArrayList<>()));
    }

    void announce(List<String> properties) {
        List<Fd> descriptors = new ArrayList<>();
        try {
            connection.emit(
                    new Header("", path, Header.PROPERTIES, "PropertiesChanged"),
                    "sa{sv}as",
                    List.of(contract.name, read(properties, descriptors), List.of()));
        } finally {
            descriptors.forEach(Fd::close);
        }
    }

    Map<String, Variant> readAll(List<Fd> descriptors) {
        return read(contract.getters.keySet(), descriptors);
    }

    Map<String, Variant> read(Collection<String> properties, List<Fd> descriptors) {
        Map<String, Variant> values = new LinkedHashMap<>();
        for (String property : properties) {
            Operation getter = contract.getters.get(property);
            if (getter == null) {
                throw new IllegalArgumentException(
                        contract.name + " has no property " + property + ", only " + contract.getters.keySet());
            }
            Object value = getter.value().write(Reflect.invoke(getter.method, target), descriptors);
            values.put(property, new Variant(getter.value().signature(), value));
        }
        return values;
    }

    @Override
    public String toString() {
        return contract.name + " at " + path + " on " + owner;
    }
}

package dev.spelunk.systemd.bus;

import dev.spelunk.fun.Row;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * An object that an {@code ObjectManager} lists, as it was at one moment. As a row it has {@code path}, {@code interfaces}
 * with their names, and each property by its own name. If two interfaces have one name for a property, the first one's counts.
 *
 * @param path its path, for {@link Bus#proxy}
 * @param interfaces the properties of each interface, as plain values. One that was invalidated is left out
 */
public record BusObject(String path, Map<String, Map<String, Object>> interfaces) implements Row {

    /** Copies the maps, and sorts them by name. */
    public BusObject {
        Map<String, Map<String, Object>> copy = new TreeMap<>();
        interfaces.forEach(
                (name, properties) -> copy.put(name, Collections.unmodifiableMap(new TreeMap<>(properties))));
        interfaces = Collections.unmodifiableMap(copy);
    }

    /** Whether it has a {@link BusInterface}. */
    public boolean has(Class<?> type) {
        BusInterface named = type.getAnnotation(BusInterface.class);
        if (named == null) {
            throw new IllegalArgumentException(type.getName() + " is not an interface with @BusInterface");
        }
        return interfaces.containsKey(named.value());
    }

    @Override
    public @Nullable Object field(String name) {
        return switch (name) {
            case "path" -> path;
            case "interfaces" -> List.copyOf(interfaces.keySet());
            default ->
                interfaces.values().stream()
                        .filter(each -> each.containsKey(name))
                        .findFirst()
                        .map(each -> each.get(name))
                        .orElse(null);
        };
    }

    @Override
    public List<String> fieldNames() {
        Set<String> names = new LinkedHashSet<>(List.of("path", "interfaces"));
        interfaces.values().forEach(properties -> names.addAll(properties.keySet()));
        return List.copyOf(names);
    }
}

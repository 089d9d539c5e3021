package dev.spelunk.systemd.internal.bus.objects;

import dev.spelunk.systemd.bus.BusEvent;
import dev.spelunk.systemd.bus.BusInterface;
import dev.spelunk.systemd.internal.bus.wire.NameKind;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;

/** What a Java interface is on the bus. */
final class Contract {
    private static final ClassValue<Contract> KNOWN = new ClassValue<>() {
        @Override
        protected Contract computeValue(Class<?> type) {
            return new Contract(type);
        }
    };

    /** A signal, and the record that holds its arguments. */
    record Event(String name, Struct arguments) {}

    final String name;
    final Map<Method, Operation> operations = new HashMap<>();
    final Map<String, Operation> methods = new TreeMap<>();
    final Map<String, Operation> getters = new TreeMap<>();
    final Map<String, Operation> setters = new TreeMap<>();
    private final Map<Class<?>, Event> events = new HashMap<>();

    static Contract of(Class<?> type) {
        return KNOWN.get(type);
    }

    private Contract(Class<?> type) {
        BusInterface annotation = type.getAnnotation(BusInterface.class);
        if (!type.isInterface() || annotation == null) {
            throw new IllegalArgumentException(type.getName() + " is not an interface with @BusInterface");
        }
        name = NameKind.INTERFACE.require(annotation.value());
        for (Method method : type.getMethods()) {
            if (Modifier.isAbstract(method.getModifiers()) && !isOfObject(method)) {
                naming(type, method.getName(), () -> add(method));
            }
        }
        setters.forEach((property, setter) -> naming(type, setter.method.getName(), () -> {
            Operation getter = getters.get(property);
            if (getter != null
                    && !getter.value().signature().equals(setter.value().signature())) {
                throw new IllegalArgumentException("the property " + property + " needs a getter of the same type");
            }
        }));
        for (Class<?> nested : type.getDeclaredClasses()) {
            if (nested.isAnnotationPresent(BusEvent.class)) {
                naming(
                        type,
                        nested.getSimpleName(),
                        () -> events.put(
                                nested,
                                new Event(
                                        Operation.memberName(nested, nested.getSimpleName()),
                                        new Struct(nested, Set.of()))));
            }
        }
    }

    private static boolean isOfObject(Method method) {
        return Stream.of(Object.class.getMethods())
                .anyMatch(each -> each.getName().equals(method.getName())
                        && Arrays.equals(each.getParameterTypes(), method.getParameterTypes()));
    }

    private static void naming(Class<?> type, String member, Runnable step) {
        try {
            step.run();
        } catch (IllegalArgumentException refusal) {
            throw new IllegalArgumentException(
                    type.getSimpleName() + "." + member + " cannot go on the bus: " + refusal.getMessage(), refusal);
        }
    }

    private void add(Method method) {
        BusInterface home = method.getDeclaringClass().getAnnotation(BusInterface.class);
        if (home != null && !home.value().equals(name)) {
            throw new IllegalArgumentException(
                    "it belongs to " + home.value() + ", which takes a proxy or an export of its own");
        }
        Operation operation = new Operation(method);
        Map<String, Operation> named = switch (operation.kind) {
            case METHOD -> methods;
            case GETTER -> getters;
            case SETTER -> setters;
        };
        if (named.put(operation.name, operation) != null) {
            throw new IllegalArgumentException("two methods are called " + operation.name + "; give one a @BusName");
        }
        operations.put(method, operation);
    }

    Event event(Class<?> type) {
        Event event = events.get(type);
        if (event == null) {
            throw new IllegalArgumentException(
                    type.getSimpleName() + " is not a record with @BusEvent inside the interface " + name);
        }
        return event;
    }

    List<Event> events() {
        return events.values().stream()
                .sorted(Comparator.comparing(Event::name))
                .toList();
    }
}

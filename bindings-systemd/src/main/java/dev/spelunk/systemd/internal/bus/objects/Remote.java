package dev.spelunk.systemd.internal.bus.objects;

import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.raw.LibC;
import dev.spelunk.systemd.bus.PropertyChanges;
import dev.spelunk.systemd.bus.Variant;
import dev.spelunk.systemd.internal.bus.connection.Connection;
import dev.spelunk.systemd.internal.bus.connection.Received;
import dev.spelunk.systemd.internal.bus.wire.Body;
import dev.spelunk.systemd.internal.bus.wire.Header;
import dev.spelunk.systemd.internal.bus.wire.NameKind;
import java.lang.ref.Reference;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** An interface of a peer's object: the calls of its proxy, and the reading of its signals. */
public final class Remote implements InvocationHandler {
    private static final Object[] NONE = {};

    private final Connection connection;
    private final Object owner;
    private final String service;
    private final String path;
    private final Contract contract;

    /** It keeps {@code owner} from being reclaimed. Signals may be read without a path, and then come from any. */
    public Remote(Connection connection, Object owner, String service, @Nullable String path, Class<?> type) {
        connection.handle().requireOpen();
        this.connection = connection;
        this.owner = owner;
        this.service = NameKind.BUS.require(service);
        this.path = path == null ? "" : NameKind.PATH.require(path);
        this.contract = Contract.of(type);
    }

    @Override
    public @Nullable Object invoke(Object proxy, Method method, @Nullable Object @Nullable [] given) throws Throwable {
        @Nullable Object[] arguments = given == null ? NONE : given;
        Operation operation = contract.operations.get(method);
        if (operation != null) {
            return call(operation, operation.in.write(arguments, new ArrayList<>()));
        } else if (method.isDefault()) {
            return Reflect.invokeDefault(proxy, method, arguments);
        }
        return switch (method.getName()) {
            case "equals" -> isSame(proxy, arguments[0]);
            case "hashCode" -> System.identityHashCode(proxy);
            default -> contract.name + " of " + service + " " + path;
        };
    }

    @SuppressWarnings("ReferenceEquality") // this is the proxy's equals
    private static boolean isSame(Object proxy, @Nullable Object other) {
        return proxy == other;
    }

    private @Nullable Object call(Operation operation, List<Object> values) {
        Header method = new Header(service, path, contract.name, operation.name);
        String signature = operation.in.signature();
        if (operation.isAsync) {
            return connection.<@Nullable Object>callAsync(method, signature, values, reply -> result(operation, reply));
        }
        return result(operation, () -> switch (operation.kind) {
            case METHOD -> connection.call(method, signature, values);
            case GETTER -> property("Get", "ss", contract.name, operation.name);
            case SETTER ->
                property("Set", "ssv", contract.name, operation.name, new Variant(signature, values.getFirst()));
        });
    }

    private Received property(String member, String signature, Object... arguments) {
        return connection.call(new Header(service, path, Header.PROPERTIES, member), signature, List.of(arguments));
    }

    private @Nullable Object result(Operation operation, Supplier<Received> reply) {
        Body body;
        try {
            body = reply.get().body();
        } catch (ErrnoException failure) {
            throw Reflect.rethrow(operation.declaredFor(failure));
        } finally {
            Reference.reachabilityFence(owner);
        }
        if (operation.kind == Operation.Kind.GETTER && body.signature().equals("v")) {
            body = inside((Variant) body.values().getFirst(), body);
        }
        // A method that returns nothing takes any reply.
        if (operation.out.codecs().isEmpty()) {
            body.discard();
            return null;
        }
        return operation.readResult(expect(body, operation.name, operation.out.signature()));
    }

    private static Body inside(Variant variant, Body whole) {
        return new Body(variant.signature(), List.of(variant.value()), whole.descriptors(), whole.bytes());
    }

    private List<Object> expect(Body body, String member, String signature) {
        if (!body.signature().equals(signature)) {
            body.discard();
            throw new ErrnoException(
                    "sd_bus_message_read",
                    service + " " + member,
                    LibC.EBADMSG(),
                    "it sent '" + body.signature() + "', and the Java interface has '" + signature + "'");
        }
        return body.values();
    }

    private String rule(String interfaceName, String member) {
        return "type='signal',sender='%s',%sinterface='%s',member='%s'"
                .formatted(service, path.isEmpty() ? "" : "path='" + path + "',", interfaceName, member);
    }

    public String ruleFor(Class<?> signal) {
        return rule(contract.name, contract.event(signal).name());
    }

    public <E> E read(Class<E> signal, Body body) {
        Contract.Event event = contract.event(signal);
        return signal.cast(event.arguments()
                .read(expect(body, event.name(), event.arguments().members().signature())));
    }

    public String ruleForChanges() {
        return rule(Header.PROPERTIES, "PropertiesChanged") + ",arg0='" + contract.name + "'";
    }

    /** The changes of those properties that the Java interface has, if there are any. */
    public Optional<PropertyChanges> readChanges(Body body) {
        List<Object> values = expect(body, "PropertiesChanged", "sa{sv}as");
        Map<String, Object> changed = new LinkedHashMap<>();
        ((Map<?, ?>) values.get(1)).forEach((name, value) -> {
            Operation getter = contract.getters.get((String) name);
            if (getter != null) {
                List<Object> held = expect(inside((Variant) value, body), getter.name, getter.out.signature());
                changed.put(getter.name, getter.value().read(held.getFirst()));
            }
        });
        Set<String> invalidated = ((List<?>) values.getLast())
                .stream()
                        .map(String.class::cast)
                        .filter(contract.getters::containsKey)
                        .collect(Collectors.toSet());
        return changed.isEmpty() && invalidated.isEmpty()
                ? Optional.empty()
                : Optional.of(new PropertyChanges(changed, invalidated));
    }
}

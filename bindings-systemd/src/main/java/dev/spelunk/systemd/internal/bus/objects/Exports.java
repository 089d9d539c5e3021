package dev.spelunk.systemd.internal.bus.objects;

import static dev.spelunk.systemd.raw.LibSystemd.*;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.Fd;
import dev.spelunk.systemd.bus.Bus;
import dev.spelunk.systemd.bus.BusError;
import dev.spelunk.systemd.bus.BusName;
import dev.spelunk.systemd.bus.Variant;
import dev.spelunk.systemd.internal.bus.connection.Connection;
import dev.spelunk.systemd.internal.bus.connection.Incoming;
import dev.spelunk.systemd.internal.bus.wire.Header;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The exported objects of a connection, and the answering of calls to them. sd-bus itself answers {@code Peer}. */
public final class Exports {
    private static final String INTROSPECTABLE = Header.DRIVER + ".Introspectable";
    private static final Set<String> STANDARD = Set.of(INTROSPECTABLE, Header.PROPERTIES, Header.DRIVER + ".Peer");

    private final Connection connection;
    private final Callers callers;
    private final Map<String, List<Served>> byPath = new ConcurrentHashMap<>();
    private final Managers managers;

    public Exports(Connection connection) {
        this.connection = connection;
        this.callers = new Callers(connection);
        this.managers = new Managers(connection, byPath);
    }

    public Served add(Object owner, String path, Class<?> type, Object target) {
        Served served = new Served(connection, owner, path, type, target);
        String name = served.contract.name;
        connection.handle().run(_ -> {
            if (STANDARD.contains(name) || !interfaces(path, name).isEmpty()) {
                throw new IllegalArgumentException(path + " has the interface " + name + " already");
            }
            byPath.put(
                    path,
                    Stream.concat(interfaces(path, "").stream(), Stream.of(served))
                            .toList());
            connection.setServing(this::answer);
            managers.noteChange();
        });
        try {
            managers.tellAdded(served);
        } catch (RuntimeException | Error failure) {
            remove(served);
            throw failure;
        }
        return served;
    }

    /** Offers {@code ObjectManager} for what is exported below a path. */
    public Served addManager(Object owner, String path) {
        return add(owner, path, Managers.ObjectManager.class, Managers.PLACEHOLDER);
    }

    public void announce(Served served, List<String> properties) {
        managers.noteChange();
        served.announce(properties);
    }

    public boolean has(Served served) {
        return connection.handle().isOpen() && interfaces(served.path, "").contains(served);
    }

    public void remove(Served served) {
        try {
            boolean removed = connection.handle().use(_ -> {
                boolean was = interfaces(served.path, "").contains(served);
                List<Served> rest = interfaces(served.path, "").stream()
                        .filter(each -> !each.equals(served))
                        .toList();
                byPath.compute(served.path, (_, _) -> rest.isEmpty() ? null : rest);
                connection.setServing(byPath.isEmpty() ? null : this::answer);
                managers.noteChange();
                return was;
            });
            if (removed) {
                managers.tellRemoved(served);
            }
        } catch (ErrnoException | IllegalStateException closed) {
            // It has gone with the bus, or the bus takes no more.
        }
    }

    /** An empty name stands for all. */
    private List<Served> interfaces(String path, String name) {
        List<Served> all = byPath.getOrDefault(path, List.of());
        return name.isEmpty()
                        || (all.size() == 1 && all.getFirst().contract.name.equals(name))
                ? all
                : all.stream().filter(each -> each.contract.name.equals(name)).toList();
    }

    private void answer(Incoming call) {
        guarded(
                call,
                () -> callers.during(call, () -> {
                    switch (call.header().interfaceName()) {
                        case INTROSPECTABLE -> introspect(call);
                        case Header.PROPERTIES -> properties(call);
                        default -> invoke(call);
                    }
                }));
    }

    private void guarded(Incoming call, Runnable step) {
        try {
            step.run();
        } catch (Throwable thrown) {
            call.refuse(errorFor(call, thrown));
        }
    }

    private BusError errorFor(Incoming call, Throwable thrown) {
        String text = requireNonNullElse(thrown.getMessage(), thrown.getClass().getSimpleName());
        BusName named = thrown.getClass().getAnnotation(BusName.class);
        if (thrown instanceof CompletionException && thrown.getCause() != null) {
            return errorFor(call, thrown.getCause());
        } else if (thrown instanceof BusError error) {
            return error;
        } else if (named != null) {
            try {
                return new BusError(named.value(), text);
            } catch (IllegalArgumentException misnamed) {
                thrown.addSuppressed(misnamed);
            }
        } else if (thrown instanceof IllegalArgumentException) {
            return Incoming.error(SD_BUS_ERROR_INVALID_ARGS(), text);
        }
        if (connection.isConnected()) {
            System.getLogger(Bus.class.getName())
                    .log(
                            System.Logger.Level.WARNING,
                            "the handler of " + call.header().member() + " failed",
                            thrown);
        }
        // sd-bus turns such a name back into the errno.
        return thrown instanceof ErrnoException failure && failure.getCause() == null
                ? new BusError("System.Error." + failure.errnoName(), text)
                : Incoming.error(SD_BUS_ERROR_FAILED(), text);
    }

    private List<Served> find(Incoming call, String name) {
        String path = call.header().path();
        List<Served> found = interfaces(path, name);
        if (found.isEmpty() && !byPath.containsKey(path)) {
            throw Incoming.error(SD_BUS_ERROR_UNKNOWN_OBJECT(), "no object is at " + path);
        } else if (found.isEmpty() && !STANDARD.contains(name)) {
            throw Incoming.error(SD_BUS_ERROR_UNKNOWN_INTERFACE(), path + " has no interface " + name);
        }
        return found;
    }

    private static BusError unknownMethod(Incoming call) {
        return Incoming.error(
                SD_BUS_ERROR_UNKNOWN_METHOD(),
                call.header().path() + " has no method " + call.header().member());
    }

    private static void expect(String member, String wanted, String given) {
        if (!wanted.equals(given)) {
            throw Incoming.error(SD_BUS_ERROR_INVALID_ARGS(), member + " takes '" + wanted + "', not '" + given + "'");
        }
    }

    private static List<Object> arguments(Incoming call, String signature) {
        expect(call.header().member(), signature, call.body().signature());
        return call.body().values();
    }

    private void invoke(Incoming call) {
        for (Served served : find(call, call.header().interfaceName())) {
            Operation method = served.contract.methods.get(call.header().member());
            if (method != null) {
                callers.requireAllowed(call, method);
                Object[] arguments = method.in.read(arguments(call, method.in.signature()));
                if (Managers.isManager(served)) {
                    managers.answer(call, served.path);
                } else {
                    finish(call, method, Reflect.invoke(method.method, served.target, arguments));
                }
                return;
            }
        }
        throw unknownMethod(call);
    }

    @SuppressWarnings("FutureReturnValueIgnored") // a failure becomes the reply
    private void finish(Incoming call, Operation method, @Nullable Object result) {
        String signature = method.out.signature();
        if (!method.isAsync) {
            reply(call, signature, descriptors -> method.writeResult(result, descriptors));
            return;
        }
        ((CompletableFuture<?>) requireNonNull(result, "the handler returned null"))
                .whenComplete((value, failure) -> guarded(call, () -> {
                    if (failure != null) {
                        throw Reflect.rethrow(failure);
                    }
                    reply(call, signature, descriptors -> method.writeResult(value, descriptors));
                }));
    }

    /** The descriptors that a handler returns are handed over. */
    private static void reply(Incoming call, String signature, Function<List<Fd>, List<?>> values) {
        List<Fd> descriptors = new ArrayList<>();
        try {
            call.reply(signature, values.apply(descriptors));
        } catch (IllegalArgumentException unfit) {
            throw new IllegalStateException("the result cannot be sent: " + unfit.getMessage(), unfit);
        } finally {
            descriptors.forEach(Fd::close);
        }
    }

    private void introspect(Incoming call) {
        if (!call.header().member().equals("Introspect")) {
            throw unknownMethod(call);
        }
        String path = call.header().path();
        String above = path.equals("/") ? path : path + "/";
        Set<String> children = new TreeSet<>();
        for (String each : byPath.keySet()) {
            if (each.startsWith(above) && !each.equals(above)) {
                children.add(each.substring(above.length()).replaceFirst("/.*", ""));
            }
        }
        List<Served> interfaces = children.isEmpty() ? find(call, "") : interfaces(path, "");
        call.reply("s", List.of(Introspection.of(interfaces, children)));
    }

    private void properties(Incoming call) {
        switch (call.header().member()) {
            case "GetAll" -> {
                List<Served> interfaces =
                        find(call, (String) arguments(call, "s").getFirst());
                reply(call, "a{sv}", descriptors -> {
                    Map<String, Variant> all = new LinkedHashMap<>();
                    interfaces.forEach(each -> all.putAll(each.readAll(descriptors)));
                    return List.of(all);
                });
            }
            case "Get" -> {
                String name = (String) arguments(call, "ss").get(1);
                Served served = withProperty(call, name);
                reply(
                        call,
                        "v",
                        descriptors -> List.copyOf(
                                served.read(List.of(name), descriptors).values()));
            }
            case "Set" -> {
                List<Object> arguments = arguments(call, "ssv");
                set(call, (String) arguments.get(1), (Variant) arguments.get(2));
            }
            default -> throw unknownMethod(call);
        }
    }

    private void set(Incoming call, String name, Variant value) {
        Served served = withProperty(call, name);
        Operation setter = served.contract.setters.get(name);
        if (setter == null) {
            throw Incoming.error(SD_BUS_ERROR_PROPERTY_READ_ONLY(), name + " cannot be set");
        }
        callers.requireAllowed(call, setter);
        expect(name, setter.in.signature(), value.signature());
        Reflect.invoke(setter.method, served.target, setter.value().read(value.value()));
        if (served.contract.getters.containsKey(name)) {
            announce(served, List.of(name));
        }
        call.reply("", List.of());
    }

    private Served withProperty(Incoming call, String name) {
        return find(call, (String) call.body().values().getFirst()).stream()
                .filter(each -> each.contract.getters.containsKey(name)
                        || (call.header().member().equals("Set") && each.contract.setters.containsKey(name)))
                .findFirst()
                .orElseThrow(() -> Incoming.error(
                        SD_BUS_ERROR_UNKNOWN_PROPERTY(), call.header().path() + " has no property " + name));
    }
}

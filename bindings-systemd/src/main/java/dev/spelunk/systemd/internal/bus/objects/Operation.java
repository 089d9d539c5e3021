package dev.spelunk.systemd.internal.bus.objects;

import static java.util.Objects.requireNonNull;

import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.Fd;
import dev.spelunk.systemd.bus.BusError;
import dev.spelunk.systemd.bus.BusName;
import dev.spelunk.systemd.bus.BusProperty;
import dev.spelunk.systemd.bus.BusResults;
import dev.spelunk.systemd.bus.BusType;
import dev.spelunk.systemd.bus.Unprivileged;
import dev.spelunk.systemd.internal.bus.wire.NameKind;
import java.lang.reflect.AnnotatedElement;
import java.lang.reflect.AnnotatedParameterizedType;
import java.lang.reflect.AnnotatedType;
import java.lang.reflect.Constructor;
import java.lang.reflect.Method;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** One abstract method of an interface: a D-Bus method, or a property's getter or setter. */
final class Operation {
    private static final Pattern PREFIX = Pattern.compile("^(get|set|is)(?=\\p{Lu})");

    enum Kind {
        METHOD,
        GETTER,
        SETTER
    }

    final Method method;
    final Kind kind;
    final String name;
    final Tuple in;
    final Tuple out;
    final boolean isAsync;
    final boolean isUnprivileged;
    private final @Nullable Struct results;
    private final Map<String, Constructor<?>> errors = new HashMap<>();

    Operation(Method method) {
        this.method = Reflect.open(method);
        in = Tuple.ofParameters(method);
        kind = !method.isAnnotationPresent(BusProperty.class)
                ? Kind.METHOD
                : in.codecs().isEmpty() ? Kind.GETTER : Kind.SETTER;
        name = kind == Kind.METHOD ? memberName(method, method.getName()) : propertyName(method);
        isUnprivileged = method.isAnnotationPresent(Unprivileged.class);

        AnnotatedType returned = method.getAnnotatedReturnType();
        isAsync = method.getReturnType() == CompletableFuture.class;
        if (isAsync && returned instanceof AnnotatedParameterizedType future) {
            if (returned.isAnnotationPresent(BusType.class)) {
                throw new IllegalArgumentException("put @BusType on the future's type argument");
            }
            returned = future.getAnnotatedActualTypeArguments()[0];
        }
        results = method.isAnnotationPresent(BusResults.class) ? new Struct(Codec.rawType(returned), Set.of()) : null;
        if (results != null) {
            out = results.members();
        } else if (returned.getType() == void.class || returned.getType() == Void.class) {
            out = Tuple.of(List.of(), List.of());
        } else {
            out = Tuple.of(List.of(""), List.of(Codec.of(returned)));
        }
        if (kind != Kind.METHOD && (in.codecs().size() + out.codecs().size() != 1 || results != null || isAsync)) {
            throw new IllegalArgumentException(
                    "a property's getter returns one value, and its setter takes one; neither is asynchronous");
        }
        for (Class<?> thrown : method.getExceptionTypes()) {
            BusName error = thrown.getAnnotation(BusName.class);
            if (error != null) {
                errors.put(NameKind.ERROR.require(error.value()), Reflect.constructor(thrown, String.class));
            }
        }
    }

    /** Unlike that of a method, the name of a property may have dashes. */
    private static String propertyName(Method method) {
        BusName given = method.getAnnotation(BusName.class);
        if (given == null) {
            return memberName(method, PREFIX.matcher(method.getName()).replaceFirst(""));
        }
        NameKind.MEMBER.require(given.value().replace('-', '_'));
        return given.value();
    }

    static String memberName(AnnotatedElement element, String javaName) {
        BusName given = element.getAnnotation(BusName.class);
        return NameKind.MEMBER.require(
                given != null ? given.value() : Character.toUpperCase(javaName.charAt(0)) + javaName.substring(1));
    }

    /** The type of a property. */
    Codec value() {
        return (kind == Kind.GETTER ? out : in).codecs().getFirst();
    }

    List<Object> writeResult(@Nullable Object result, List<Fd> descriptors) {
        if (out.codecs().isEmpty()) {
            return List.of();
        }
        requireNonNull(result, "D-Bus has no null");
        return results != null ? results.write(result, descriptors) : out.write(new Object[] {result}, descriptors);
    }

    @Nullable
    Object readResult(List<?> values) {
        return results != null ? results.read(values) : values.isEmpty() ? null : out.read(values)[0];
    }

    /** The exception that this method declares for an error reply, or else the failure itself. */
    Throwable declaredFor(ErrnoException failure) {
        if (failure.getCause() instanceof BusError error && errors.containsKey(error.name())) {
            return (Throwable) Reflect.create(errors.get(error.name()), error.text());
        }
        return failure;
    }
}

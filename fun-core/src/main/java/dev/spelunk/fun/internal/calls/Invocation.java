package dev.spelunk.fun.internal.calls;

import static java.util.Objects.requireNonNull;

import dev.spelunk.fun.IntSeq;
import dev.spelunk.fun.Seq;
import java.lang.invoke.MethodType;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.UndeclaredThrowableException;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Calls a public method by its name, choosing among overloads by the arguments. */
public final class Invocation implements Function<@Nullable Object, @Nullable Object> {
    private static final List<Class<?>> WIDENING =
            List.of(Byte.class, Short.class, Integer.class, Long.class, Float.class, Double.class);

    private final String name;
    private final @Nullable Object[] arguments;
    private final Map<Class<?>, Method> methods = new ConcurrentHashMap<>();

    public Invocation(String name, @Nullable Object[] arguments) {
        this.name = requireNonNull(name);
        this.arguments = arguments;
    }

    @Override
    public @Nullable Object apply(@Nullable Object target) {
        return target == null ? null : call(methods.computeIfAbsent(target.getClass(), this::find), target, arguments);
    }

    /** Calls an accessible method, and throws what it throws. */
    public static @Nullable Object call(Method method, Object target, @Nullable Object... arguments) {
        try {
            return method.invoke(target, arguments);
        } catch (InvocationTargetException e) {
            if (e.getCause() instanceof Error error) {
                throw error;
            }
            throw e.getCause() instanceof RuntimeException thrown
                    ? thrown
                    : new UndeclaredThrowableException(e.getCause());
        } catch (IllegalAccessException e) {
            throw new IllegalArgumentException("cannot call " + method + "; open its package to dev.spelunk.fun", e);
        }
    }

    // The class itself may be hidden in its module, as the JDK's lists are, while a supertype has the same method.
    private Method find(Class<?> type) {
        return supertypes(type)
                .flatMap(each -> Arrays.asList(each.getMethods()))
                .filter(method -> fits(method) && method.trySetAccessible())
                .reduce((best, next) -> distance(next) < distance(best) ? next : best)
                .orElseThrow(() -> new IllegalArgumentException(type.getName() + " has no public method " + name
                        + " that takes " + Arrays.toString(arguments)));
    }

    private static Seq<Class<?>> supertypes(Class<?> type) {
        Seq<Class<?>> direct = Seq.<Class<?>>of(type.getInterfaces());
        Class<?> parent = type.getSuperclass();
        return Seq.<Class<?>>of(type)
                .concat((parent == null ? direct : Seq.<Class<?>>of(parent).concat(direct))
                        .flatMap(Invocation::supertypes));
    }

    private boolean fits(Method method) {
        return method.getName().equals(name)
                && !Modifier.isStatic(method.getModifiers())
                && method.getParameterCount() == arguments.length
                && distance(method) < Integer.MAX_VALUE;
    }

    private long distance(Method method) {
        Class<?>[] parameters = method.getParameterTypes();
        return IntSeq.range(0, parameters.length)
                .map(i -> distance(arguments[i], parameters[i]))
                .sum();
    }

    /** How far an argument is from a parameter's type: 0 for the same, and the greatest int if it does not fit. */
    private static int distance(@Nullable Object argument, Class<?> parameter) {
        if (argument == null) {
            return parameter.isPrimitive() ? Integer.MAX_VALUE : parameter == Object.class ? 1 : 0;
        }
        Class<?> boxed = MethodType.methodType(parameter).wrap().returnType();
        int from = WIDENING.indexOf(argument.getClass());
        if (parameter.isPrimitive() && from >= 0 && WIDENING.indexOf(boxed) >= from) {
            return WIDENING.indexOf(boxed) - from;
        }
        return !boxed.isInstance(argument)
                ? Integer.MAX_VALUE
                : boxed == argument.getClass() ? 0 : boxed == Object.class ? 20 : 10;
    }
}

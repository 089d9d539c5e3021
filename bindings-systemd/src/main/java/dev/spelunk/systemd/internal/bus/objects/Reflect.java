package dev.spelunk.systemd.internal.bus.objects;

import static java.util.Objects.requireNonNullElse;

import java.lang.invoke.MethodHandles;
import java.lang.reflect.Constructor;
import java.lang.reflect.Executable;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Method;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Reaches into the user's types, and lets what their code throws pass unchanged. */
final class Reflect {
    private Reflect() {}

    static <T extends Executable> T open(T member) {
        if (!member.trySetAccessible()) {
            Class<?> type = member.getDeclaringClass();
            throw new IllegalArgumentException("cannot reach " + type.getSimpleName() + ": make it public and export "
                    + type.getPackageName() + ", or open that to dev.spelunk.systemd");
        }
        return member;
    }

    static Constructor<?> constructor(Class<?> type, Class<?>... parameters) {
        try {
            return open(type.getDeclaredConstructor(parameters));
        } catch (NoSuchMethodException e) {
            throw new IllegalArgumentException(
                    type.getSimpleName() + " needs a constructor that takes " + List.of(parameters), e);
        }
    }

    static @Nullable Object invoke(Method method, Object target, Object... arguments) {
        try {
            return method.invoke(target, arguments);
        } catch (ReflectiveOperationException e) {
            throw rethrow(requireNonNullElse(e.getCause(), e));
        }
    }

    static Object create(Constructor<?> constructor, Object... arguments) {
        try {
            return constructor.newInstance(arguments);
        } catch (ReflectiveOperationException e) {
            throw rethrow(requireNonNullElse(e.getCause(), e));
        }
    }

    /** {@code InvocationHandler.invokeDefault} serves public interfaces only. */
    static @Nullable Object invokeDefault(Object proxy, Method method, @Nullable Object[] arguments) throws Throwable {
        Class<?> type = method.getDeclaringClass();
        Reflect.class.getModule().addReads(type.getModule());
        if (!type.getModule().isOpen(type.getPackageName(), Reflect.class.getModule())) {
            return InvocationHandler.invokeDefault(proxy, method, arguments);
        }
        return MethodHandles.privateLookupIn(type, MethodHandles.lookup())
                .unreflectSpecial(method, type)
                .asFixedArity()
                .bindTo(proxy)
                .invokeWithArguments(arguments);
    }

    /** Throws it, also if it is checked: the user's method has declared it. */
    @SuppressWarnings("unchecked")
    static <T extends Throwable> RuntimeException rethrow(Throwable thrown) throws T {
        throw (T) thrown;
    }
}

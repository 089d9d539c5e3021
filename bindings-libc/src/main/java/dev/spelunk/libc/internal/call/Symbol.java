package dev.spelunk.libc.internal.call;

import static java.util.Objects.requireNonNull;

import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.raw.LibC;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.foreign.MemoryLayout;
import java.lang.foreign.MemorySegment;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.lang.reflect.InvocationTargetException;
import java.util.NoSuchElementException;
import java.util.function.Supplier;

/**
 * A C function that has been found, and not yet linked.
 *
 * @param fixed how many of a variadic function's arguments are fixed; -1 for any other function
 */
record Symbol(MemorySegment address, FunctionDescriptor signature, int fixed) {
    /** A function of a generated header class. Give a variadic one the layouts of its extra arguments. */
    static Symbol of(Class<?> header, String name, MemoryLayout... variadic) {
        try {
            return variadic.length > 0
                    ? variadic(header, name, variadic)
                    : new Symbol(address(header, name + "$address"), signature(header, name), -1);
        } catch (NoSuchElementException
                | UnsatisfiedLinkError
                | ExceptionInInitializerError
                | NoClassDefFoundError missing) {
            throw tooOld(name);
        } catch (InvocationTargetException wrapped) {
            throw wrapped.getCause() instanceof NoSuchElementException
                    ? tooOld(name)
                    : Linking.unchecked(requireNonNull(wrapped.getCause()));
        } catch (Throwable thrown) {
            throw Linking.unchecked(thrown);
        }
    }

    static Symbol of(String name, Supplier<MemorySegment> address, Supplier<FunctionDescriptor> signature, int fixed) {
        try {
            return new Symbol(address.get(), signature.get(), fixed);
        } catch (NoSuchElementException
                | UnsatisfiedLinkError
                | ExceptionInInitializerError
                | NoClassDefFoundError missing) {
            throw tooOld(name);
        }
    }

    private static ErrnoException tooOld(String name) {
        return new ErrnoException(name, "", LibC.ENOSYS(), "the installed library is too old to have this function");
    }

    // These invocations are exact, since the JVM would generate code to adapt each of them.

    private static Symbol variadic(Class<?> header, String name, MemoryLayout[] further) throws Throwable {
        Class<?> invoker = Class.forName(header.getName() + "$" + name, true, header.getClassLoader());
        Object made = invoker.getMethod("makeInvoker", MemoryLayout[].class).invoke(null, (Object) further);
        FunctionDescriptor signature =
                (FunctionDescriptor) invoker.getMethod("descriptor").invoke(made);
        return new Symbol(
                address(invoker, "address"),
                signature,
                signature.argumentLayouts().size() - further.length);
    }

    private static MemorySegment address(Class<?> owner, String getter) throws Throwable {
        return (MemorySegment) MethodHandles.publicLookup()
                .findStatic(owner, getter, MethodType.methodType(MemorySegment.class))
                .invokeExact();
    }

    private static FunctionDescriptor signature(Class<?> header, String name) throws Throwable {
        return (FunctionDescriptor) MethodHandles.publicLookup()
                .findStatic(header, name + "$descriptor", MethodType.methodType(FunctionDescriptor.class))
                .invokeExact();
    }

    MethodHandle link(Linker.Option... options) {
        return Linker.nativeLinker().downcallHandle(address, signature, options);
    }

    /** A handle whose first argument is {@link Linking#errnoState()}. */
    MethodHandle linkWithErrno() {
        Linker.Option errno = Linker.Option.captureCallState("errno");
        return fixed < 0 ? link(errno) : link(errno, Linker.Option.firstVariadicArg(fixed));
    }
}

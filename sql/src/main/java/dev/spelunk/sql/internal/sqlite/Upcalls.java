package dev.spelunk.sql.internal.sqlite;

import static java.lang.invoke.MethodType.methodType;

import dev.spelunk.sql.raw.Sqlite;
import java.lang.foreign.Arena;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.foreign.MemoryLayout;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.ref.Reference;
import java.lang.ref.WeakReference;
import java.util.Collections;
import java.util.concurrent.CancellationException;

/**
 * Function pointers that C can call with no heap left. Whatever leaves an upcall ends the JVM, and the generated ones make
 * a segment of each pointer before any {@code try} of ours. These take plain numbers, and hand a failure to the run.
 *
 * <p>All have one shape: on x86-64 and aarch64 the first six whole numbers or pointers are in registers, so a function may
 * read more of them than it was given. The JVM keeps an upcall's target for as long as the upcall, so that refers to our
 * classes only weakly, and the upcalls go with our class loader.
 */
final class Upcalls {
    private static final int REGISTERS = 6;
    private static final int MOST_FUNCTIONS = 16;
    private static final int ERROR = Sqlite.SQLITE_ERROR();

    /** The JDK rewrites a method handle, which takes heap, when it has been called 127 times. */
    private static final int REHEARSALS = 300;

    private static final FunctionDescriptor SHAPE = FunctionDescriptor.of(
            Sqlite.C_INT, Collections.nCopies(REGISTERS, Sqlite.C_LONG_LONG).toArray(MemoryLayout[]::new));
    private static final MethodHandle CALL = Linker.nativeLinker().downcallHandle(SHAPE);
    private static final MethodHandle GUARD = guard();

    // Called through handles that are no constants, so that a body is never compiled into the guard. When the JVM has
    // no
    // heap to leave compiled code with, it drops that code's frames, catch clauses and all.
    private static final MethodHandle[] BODIES = new MethodHandle[MOST_FUNCTIONS];
    private static int count;

    /** Gets the first five arguments. Only the lower half of one that C declares as an {@code int} means anything. */
    interface Body {
        int call(long first, long second, long third, long fourth, long fifth);
    }

    private Upcalls() {}

    /** A pointer to a function with a generated descriptor. It is valid while it is reachable. */
    static synchronized MemorySegment of(FunctionDescriptor declared, Body body) {
        if (declared.argumentLayouts().size() > REGISTERS
                || !declared.argumentLayouts().stream().allMatch(Upcalls::fitsRegister)) {
            throw new IllegalArgumentException(declared + " does not fit the registers");
        }
        try {
            MethodHandle call = MethodHandles.lookup()
                    .findVirtual(Body.class, "call", SHAPE.toMethodType().dropParameterTypes(0, 1));
            MethodHandle target = MethodHandles.insertArguments(weakly(GUARD), 0, count);
            MemorySegment pointer = Linker.nativeLinker().upcallStub(target, SHAPE, Arena.ofAuto());
            BODIES[count] = call.bindTo((Body) Upcalls::rehearse);
            for (long i = 0; i < REHEARSALS; i++) {
                var _ = (int) CALL.invokeExact(pointer, i, 0L, 0L, 0L, 0L, 0L);
            }
            BODIES[count++] = call.bindTo(body);
            return pointer;
        } catch (RuntimeException | Error failure) {
            throw failure;
        } catch (Throwable impossible) {
            throw new AssertionError(impossible);
        }
    }

    private static boolean fitsRegister(MemoryLayout layout) {
        return layout instanceof ValueLayout value && value.carrier() != double.class && value.carrier() != float.class;
    }

    private static int rehearse(long round, long second, long third, long fourth, long fifth) {
        if (round == 0) {
            throw new CancellationException("a rehearsal of failing");
        }
        return 0;
    }

    private static MethodHandle weakly(MethodHandle handle) throws ReflectiveOperationException {
        MethodHandle get = MethodHandles.publicLookup()
                .findVirtual(Reference.class, "get", methodType(Object.class))
                .bindTo(new WeakReference<>(handle))
                .asType(methodType(MethodHandle.class));
        return MethodHandles.foldArguments(MethodHandles.exactInvoker(handle.type()), get);
    }

    private static MethodHandle guard() {
        try {
            return MethodHandles.lookup()
                    .findStatic(Upcalls.class, "guarded", SHAPE.toMethodType().insertParameterTypes(0, int.class));
        } catch (ReflectiveOperationException impossible) {
            throw new LinkageError("guarded", impossible);
        }
    }

    @SuppressWarnings("unused") // it is called through GUARD
    private static int guarded(int which, long first, long second, long third, long fourth, long fifth, long sixth) {
        try {
            return (int) BODIES[which].invokeExact(first, second, third, fourth, fifth);
        } catch (Throwable thrown) {
            try {
                Connection.failCurrent(thrown);
            } catch (Throwable again) {
                // The status still ends the statement.
            }
            return ERROR;
        }
    }
}

package dev.spelunk.libc.process;

import static dev.spelunk.libc.raw.LibC.*;

import dev.spelunk.libc.internal.call.CFunction;
import dev.spelunk.libc.internal.call.Linking;
import dev.spelunk.libc.internal.call.NumberNames;
import dev.spelunk.libc.raw.sigaction;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandleProxies;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Shares out the one handler that the JDK's dispatch has for each signal. Listeners run on a thread of the JDK's. */
final class SignalDispatch {
    private static final CFunction ACTION = CFunction.libc("sigaction");
    private static final Map<Signal, Caught> CAUGHT = new HashMap<>();

    /** A signal's listeners, and what the JDK and the kernel did with it before. */
    private record Caught(List<Consumer<Signal>> listeners, Object handler, MemorySegment action) {}

    private SignalDispatch() {}

    static void requireCatchable(Signal signal) {
        String reason = refusal(signal);
        if (reason != null) {
            throw new IllegalArgumentException("cannot catch " + signal + ": " + reason);
        }
    }

    private static @Nullable String refusal(Signal signal) {
        if (!NumberNames.SIGNALS.containsKey(signal.number())) {
            return "the JDK passes on only the signals that have a name";
        }
        if (List.of(Signal.KILL, Signal.STOP).contains(signal)) {
            return "the kernel lets no process do that";
        }
        if (List.of(Signal.SEGV, Signal.BUS, Signal.FPE, Signal.ILL, Signal.TRAP)
                .contains(signal)) {
            return "the JVM needs it to handle faults in running code";
        }
        if (List.of(Signal.PIPE, Signal.XFSZ).contains(signal)) {
            return "the JVM needs it to turn a failed write into an exception";
        }
        if (signal.equals(Signal.USR2) || Integer.toString(signal.number()).equals(System.getenv("_JAVA_SR_SIGNUM"))) {
            return "the JVM needs it to suspend threads";
        }
        if (signal.equals(Signal.QUIT)) {
            return "the JVM needs it for thread dumps and for tools that attach";
        }
        // The JVM always handles SIGQUIT, unless it runs without the thread that dispatches signals.
        MemorySegment quit = action(Signal.QUIT);
        return is(quit, SIG_DFL()) || is(quit, SIG_IGN())
                ? "the JVM was started with -Xrs, and passes on no signals"
                : null;
    }

    static synchronized void add(Signal signal, Consumer<Signal> listener) {
        Caught caught = CAUGHT.get(signal);
        if (caught != null) {
            caught.listeners.add(listener);
            return;
        }
        List<Consumer<Signal>> listeners = new CopyOnWriteArrayList<>(List.of(listener));
        MemorySegment before = action(signal);
        if (is(before, SIG_IGN())) {
            // The JVM leaves an ignored HUP, INT or TERM alone. A harmless C function stands in for a moment, since
            // the default action would end the process.
            signal(signal.number(), getpid$address());
        }
        try {
            Object handler = Jdk.handle(signal, Jdk.handler(() -> listeners.forEach(each -> each.accept(signal))));
            CAUGHT.put(signal, new Caught(listeners, handler, before));
        } catch (RuntimeException failure) {
            ACTION.call(signal.number(), before, MemorySegment.NULL);
            throw failure;
        }
    }

    static synchronized void remove(Signal signal, Consumer<Signal> listener) {
        Caught caught = CAUGHT.get(signal);
        if (caught != null && caught.listeners.remove(listener) && caught.listeners.isEmpty()) {
            CAUGHT.remove(signal);
            Jdk.handle(signal, is(caught.action, SIG_IGN()) ? Jdk.IGNORE : caught.handler);
            ACTION.call(signal.number(), caught.action, MemorySegment.NULL);
        }
    }

    private static MemorySegment action(Signal signal) {
        MemorySegment action = sigaction.allocate(Arena.ofAuto());
        ACTION.call(signal.number(), MemorySegment.NULL, action);
        return action;
    }

    private static boolean is(MemorySegment action, MemorySegment handler) {
        return sigaction.__sigaction_handler(action).get(C_POINTER, 0).address() == handler.address();
    }

    /** {@code sun.misc.Signal}, by name, since javac has a warning for it that cannot be turned off. */
    private static final class Jdk {
        static final Class<?> HANDLER;
        static final Object IGNORE;
        static final MethodHandle NAMED;
        static final MethodHandle HANDLE;
        static final MethodHandle RUN;

        static {
            try {
                MethodHandles.Lookup lookup = MethodHandles.publicLookup();
                Class<?> signal = Class.forName("sun.misc.Signal");
                HANDLER = Class.forName("sun.misc.SignalHandler");
                IGNORE = HANDLER.getField("SIG_IGN").get(null);
                NAMED = lookup.findConstructor(signal, MethodType.methodType(void.class, String.class));
                HANDLE = lookup.findStatic(signal, "handle", MethodType.methodType(HANDLER, signal, HANDLER));
                RUN = MethodHandles.dropArguments(
                        lookup.findVirtual(Runnable.class, "run", MethodType.methodType(void.class)), 1, signal);
            } catch (ReflectiveOperationException missing) {
                throw new LinkageError("catching signals needs the JDK's module jdk.unsupported", missing);
            }
        }

        static Object handler(Runnable action) {
            return MethodHandleProxies.asInterfaceInstance(HANDLER, RUN.bindTo(action));
        }

        /** Returns the handler that there was. */
        static Object handle(Signal signal, Object handler) {
            try {
                return HANDLE.invoke(NAMED.invoke(signal.toString().substring("SIG".length())), handler);
            } catch (Throwable thrown) {
                throw Linking.unchecked(thrown);
            }
        }
    }
}

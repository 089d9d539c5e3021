package dev.spelunk.rigs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import java.lang.reflect.Array;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** The one misuse suite, for every type that owns something native. Whatever is done, the JVM lives and nothing leaks. */
public final class Misuse<T extends AutoCloseable> {
    private static final int RACES = 8;

    private final Callable<T> open;
    private final Consumer<T> use;

    private Misuse(Callable<T> open, Consumer<T> use) {
        this.open = open;
        this.use = use;
    }

    /** {@code use} is any call that reaches the native side and does not wait. */
    public static <T extends AutoCloseable> void check(Callable<T> open, Consumer<T> use) {
        Misuse<T> misuse = new Misuse<>(open, use);
        try {
            misuse.fromOtherThreads();
            Set<String> before = Rig.descriptors();
            misuse.afterClose();
            misuse.closedDuringCalls();
            misuse.withBadArguments();
            use.accept(open.call());
            Rig.eventually(
                    "all that was opened, or forgotten, is released", () -> before.containsAll(Rig.descriptors()));
        } catch (Exception e) {
            throw new AssertionError(e);
        }
    }

    private void fromOtherThreads() throws Exception {
        T owner = on(Thread.ofVirtual(), open).get();
        for (Thread.Builder thread : List.<Thread.Builder>of(Thread.ofPlatform(), Thread.ofVirtual())) {
            on(thread, Executors.callable(() -> use.accept(owner))).get();
        }
        owner.close();
    }

    private void afterClose() throws Exception {
        T owner = open.call();
        owner.close();
        owner.close();
        assertThatThrownBy(() -> use.accept(owner))
                .as("use of a closed %s", owner.getClass())
                .isInstanceOf(IllegalStateException.class);
        callEverything(owner, true);
    }

    private void closedDuringCalls() throws Exception {
        for (int race = 0; race < RACES; race++) {
            T owner = open.call();
            CountDownLatch running = new CountDownLatch(1);
            Future<Throwable> user = on(
                    Thread.ofPlatform().daemon(),
                    () -> catchThrowable(() -> {
                        while (!Thread.interrupted()) {
                            running.countDown();
                            use.accept(owner);
                        }
                    }));
            running.await();
            owner.close();
            assertThat(user.get(2, TimeUnit.MINUTES))
                    .as("a call on a %s that another thread closes", owner.getClass())
                    .isInstanceOf(IllegalStateException.class);
        }
    }

    private void withBadArguments() throws Exception {
        try (T owner = open.call()) {
            callEverything(owner, false);
        }
    }

    /**
     * Calls every public method that takes an object with nulls, and with text that holds a NUL; once closed, also
     * those that take none. Each may refuse or not, but only an ordinary exception will do.
     */
    private static void callEverything(Object owner, boolean closed) throws Exception {
        for (Method method : owner.getClass().getMethods()) {
            boolean takesObject = Stream.of(method.getParameterTypes()).anyMatch(type -> !type.isPrimitive());
            if (method.getDeclaringClass() == Object.class
                    || Modifier.isStatic(method.getModifiers())
                    || !(takesObject || closed)
                    || !method.trySetAccessible()) {
                continue;
            }
            for (boolean nul : List.of(false, true)) {
                Object[] arguments = Stream.of(method.getParameterTypes())
                        .map(type -> nul && type == String.class ? "a\0b" : Array.get(Array.newInstance(type, 1), 0))
                        .toArray();
                try {
                    if (method.invoke(owner, arguments) instanceof AutoCloseable made && !made.equals(owner)) {
                        made.close();
                    }
                } catch (InvocationTargetException refused) {
                    assertThat(refused.getCause()).as("%s", method).isInstanceOf(Exception.class);
                }
            }
        }
    }

    private static <V> Future<V> on(Thread.Builder thread, Callable<V> body) {
        FutureTask<V> task = new FutureTask<>(body);
        thread.start(task);
        return task;
    }
}

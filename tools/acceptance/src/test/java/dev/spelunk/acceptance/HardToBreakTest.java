package dev.spelunk.acceptance;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.spelunk.evdev.Rumble;
import dev.spelunk.evdev.VirtualDevice;
import dev.spelunk.fun.Seq;
import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.Fd;
import dev.spelunk.libc.Feed;
import dev.spelunk.libc.process.Rlimit;
import dev.spelunk.rigs.Command;
import dev.spelunk.rigs.Misuse;
import dev.spelunk.rigs.Rig;
import java.io.IOException;
import java.lang.ref.Reference;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.Proxy;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class HardToBreakTest {
    /** They need uinput, and meet the same suite in the tests of bindings-evdev. */
    private static final List<Class<?>> IN_THE_GUEST = List.of(VirtualDevice.class, Rumble.class);

    @ParameterizedTest
    @ValueSource(strings = {"misuse", "callbacksThatThrow", "outOfDescriptors", "chainsThatFailOrAreAbandoned"})
    void everyOwnerAndSourceWithstands(String scenario) {
        Built.requireJars();
        Sandbox.around(Command.inside(HardToBreakTest.class, scenario)).succeed();
    }

    static void misuse() throws Exception {
        List<Class<?>> tried = new ArrayList<>(IN_THE_GUEST);
        for (Owner<?> owner : furnished(Owner.class)) {
            assertThatCode(() -> misuse(owner)).as(owner.name()).doesNotThrowAnyException();
            try (AutoCloseable one = owner.open().call()) {
                tried.add(one.getClass());
            }
        }
        assertThat(Exported.types().filter(AutoCloseable.class::isAssignableFrom))
                .as("each owner type has its line in Owners")
                .contains(Fd.class)
                .allMatch(type -> type.getName().startsWith("dev.spelunk.fun.")
                        || tried.stream().anyMatch(type::isAssignableFrom));
    }

    private static <T extends AutoCloseable> void misuse(Owner<T> owner) throws Exception {
        if (owner.use() != null) {
            Misuse.check(owner.open(), owner.use());
            return;
        }
        int before = Rig.openDescriptors();
        T one = owner.open().call();
        try (ExecutorService threads = Executors.newVirtualThreadPerTaskExecutor()) {
            Callable<T> close = () -> {
                one.close();
                return one;
            };
            for (Future<T> closed : threads.invokeAll(Collections.nCopies(4, close))) {
                closed.get();
            }
        }
        assertThat(Rig.openDescriptors()).isLessThanOrEqualTo(before);
        Rig.eventually(
                "no thread of it is left",
                () -> Thread.getAllStackTraces().keySet().stream()
                        .noneMatch(thread -> thread.getName().contains("watchdog")));
    }

    /** The caller gets its own exception back, and the owner stays usable, from another thread too. */
    static void callbacksThatThrow() throws Exception {
        List<String> reached = new ArrayList<>();
        for (Owner<?> owner : furnished(Owner.class)) {
            throwFromCallbacks(owner, new CancellationException(), reached);
        }
        assertThat(reached).contains("Fd.withNumber", "Image.mapPixels", "Image.generate", "InputDevice.forEachView");
    }

    static <T extends AutoCloseable> void throwFromCallbacks(Owner<T> owner, Throwable thrown, List<String> reached)
            throws Exception {
        owner.round();
        int before = Rig.openDescriptors();
        try (T one = owner.open().call()) {
            for (Method method : one.getClass().getMethods()) {
                if (!Modifier.isStatic(method.getModifiers())
                        && method.getParameterCount() == 1
                        && method.getParameterTypes()[0].isAnnotationPresent(FunctionalInterface.class)
                        && callsBackAtOnce(method)
                        && method.trySetAccessible()) {
                    Object callback = Proxy.newProxyInstance(
                            HardToBreakTest.class.getClassLoader(), method.getParameterTypes(), (_, _, _) -> {
                                reached.add(owner.name() + "." + method.getName());
                                throw thrown;
                            });
                    Throwable failure = catchThrowable(() -> method.invoke(one, callback));
                    if (reached.contains(owner.name() + "." + method.getName())) {
                        assertThat(failure).as("%s", method).cause().isSameAs(thrown);
                    }
                    CompletableFuture.runAsync(() -> owner.use().accept(one), Thread::startVirtualThread)
                            .join();
                }
            }
        }
        assertThat(Rig.openDescriptors()).as(owner.name()).isLessThanOrEqualTo(before);
    }

    /** A service's run waits for a signal first, and the others act on closing or on reading. */
    private static boolean callsBackAtOnce(Method method) {
        return method.getReturnType() != Feed.class
                && !List.of("Lifecycle.run", "Handle.onClose")
                        .contains(method.getDeclaringClass().getSimpleName() + "." + method.getName());
    }

    static <T> List<T> furnished(Class<T> kind) throws IOException {
        return Sandbox.furnish().stream()
                .filter(kind::isInstance)
                .map(kind::cast)
                .toList();
    }

    /** With none to spare, then one, and so on: each step of opening gets to fail, and has to undo the ones before. */
    static void outOfDescriptors() throws Exception {
        List<Subject> subjects = Sandbox.furnish();
        for (Subject subject : subjects) {
            subject.round();
        }
        Rlimit.OPEN_FILES.set(new Rlimit.Bounds(256, Rlimit.OPEN_FILES.get().hard()));
        List<String> refused = new ArrayList<>();
        List<String> wrong = new ArrayList<>();
        for (Subject subject : subjects) {
            for (int spare = 0; spare < 6; spare++) {
                int before = Rig.openDescriptors();
                Throwable failure = withOnly(spare, subject);
                if (failure instanceof ErrnoException && failure.getMessage().contains("EMFILE")) {
                    refused.add(subject.name());
                } else if (failure != null) {
                    wrong.add(subject.name() + " with " + spare + " to spare: " + failure);
                }
                if (Rig.openDescriptors() > before) {
                    wrong.add(subject.name() + " with " + spare + " to spare leaks");
                }
            }
        }
        assertThat(wrong).isEmpty();
        assertThat(refused).contains("Fd", "Monitor", "InputDevice", "Journal", "Dir.walk");
    }

    private static Throwable withOnly(int spare, Subject subject) {
        Deque<Fd> hogs = new ArrayDeque<>();
        try {
            assertThatThrownBy(() -> Seq.generate(() -> Fd.duplicate(0)).forEach(hogs::add))
                    .hasMessageContaining("EMFILE");
            IntStream.range(0, spare).forEach(_ -> hogs.remove().close());
            return catchThrowable(subject::round);
        } finally {
            hogs.forEach(Fd::close);
        }
    }

    static void chainsThatFailOrAreAbandoned() throws IOException {
        List<Listing> listings = furnished(Listing.class);
        listings.forEach(Listing::round);
        int before = Rig.openDescriptors();
        for (Listing listing : listings) {
            assertThatThrownBy(() -> listing.source().zip(listing.source()).forEach(_ -> Objects.checkIndex(1, 0)))
                    .as(listing.name())
                    .isInstanceOf(IndexOutOfBoundsException.class);
            assertThat(Rig.openDescriptors()).as(listing.name()).isLessThanOrEqualTo(before);
        }
        listings.forEach(listing ->
                assertThat((Object) listing.source().iterator().next()).isNotNull());
        try {
            Rig.eventually("abandoned iterators are released", () -> Rig.openDescriptors() <= before);
        } finally {
            // Reclaiming the owners would release them too.
            Reference.reachabilityFence(listings);
        }
    }
}

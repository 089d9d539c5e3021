package dev.spelunk.acceptance;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.spelunk.libc.Dir;
import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.event.Epoll;
import dev.spelunk.libc.event.TimerFd;
import dev.spelunk.libc.process.Child;
import dev.spelunk.libc.process.Spawn;
import dev.spelunk.pixman.Color;
import dev.spelunk.pixman.Image;
import dev.spelunk.pixman.PixelFormat;
import dev.spelunk.rigs.Blocked;
import dev.spelunk.rigs.Command;
import dev.spelunk.rigs.Rig;
import java.io.File;
import java.lang.ref.WeakReference;
import java.lang.reflect.Method;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Whatever runs out, or is thrown, costs at most one call. Each scenario has a JVM, which must survive and then work. */
class SurvivalTest {
    private static final Duration SHORT = Duration.ofMillis(1);
    private static final Duration LONG = Duration.ofSeconds(30);

    @ParameterizedTest
    @ValueSource(
            strings = {
                "noHeap",
                "noStack",
                "noDescriptors",
                "callbacksThatThrowErrors",
                "redeploy",
                "forgottenImages",
                "closedChildren"
            })
    void theJvmWorksAfter(String scenario) {
        Built.requireJars();
        Command jvm = Command.inside(SurvivalTest.class, scenario)
                .env("JAVA_TOOL_OPTIONS", "-Xmx32m -Xss400k -XX:SoftRefLRUPolicyMSPerMB=0");
        Sandbox.around(jvm).succeed();
    }

    static void noHeap() throws Exception {
        // These wake the reactor while the heap is full.
        for (int i = 1; i <= 20; i++) {
            TimerFd timer = TimerFd.every(Duration.ofMillis(500L * i));
            timer.ticks().next(SHORT);
            Thread.ofPlatform()
                    .daemon()
                    .uncaughtExceptionHandler((_, _) -> {})
                    .start(() -> timer.ticks().next(LONG));
        }
        assertThat(everythingMeets(Hardship.NO_HEAP)).contains("Database", "Inbox.feed");
    }

    static void noStack() throws Exception {
        assertThat(everythingMeets(Hardship.NO_STACK)).contains("Database", "Bus", "Subscription.feed");
    }

    static void noDescriptors() throws Exception {
        assertThat(everythingMeets(Hardship.NO_DESCRIPTORS)).contains("Database", "FeedGroup");
    }

    /**
     * Something that is open.
     *
     * @param call what is done during the hardship
     * @param afterwards shows that it works, and closes it
     */
    private record Trial(String name, Runnable call, Callable<?> afterwards) {}

    /** Returns the names of those that have failed meanwhile. */
    private static List<String> everythingMeets(Hardship hardship) throws Exception {
        List<Trial> owners = new ArrayList<>();
        for (Owner<?> owner : HardToBreakTest.furnished(Owner.class)) {
            owners.add(trial(owner));
        }
        List<String> failed = new ArrayList<>(meet(hardship, owners));
        // There is only one Subreaper at a time, so these come second.
        List<Trial> sources = new ArrayList<>();
        for (Map.Entry<String, Callable<LiveSource>> each :
                new FeedsInSandbox().sources().entrySet()) {
            // That one takes many reads in a row for a wait that spins.
            if (hardship != Hardship.NO_STACK || !each.getKey().contains("epoll refuses")) {
                sources.add(trial(each.getKey(), each.getValue().call()));
            }
        }
        failed.addAll(meet(hardship, sources));
        return failed;
    }

    private static <T extends AutoCloseable> Trial trial(Owner<T> owner) throws Exception {
        T one = owner.open().call();
        Runnable use = owner.use() == null ? () -> {} : () -> owner.use().accept(one);
        return new Trial(owner.name(), use, () -> {
            hearOfLosses(use);
            use.run();
            one.close();
            owner.round();
            return one;
        });
    }

    /** A source that has lost values says so, once. */
    private static void hearOfLosses(Runnable read) {
        try {
            read.run();
        } catch (ErrnoException loss) {
            assertThat(loss.errnoName()).isEqualTo("ENOMEM");
        }
    }

    private static Trial trial(String name, LiveSource source) {
        return new Trial(name, () -> source.feed().next(SHORT), () -> {
            try (source) {
                hearOfLosses(() -> source.feed().seq(Duration.ZERO).count());
                // A reader that is not woken would still find the value when its time is up.
                Blocked<Optional<?>> reader = Blocked.on(() -> source.feed().next(Duration.ofHours(1)));
                source.emit().run();
                return assertThat(reader.result()).isPresent();
            }
        });
    }

    private static List<String> meet(Hardship hardship, List<Trial> trials) {
        Runnable[] calls = trials.stream().map(Trial::call).toArray(Runnable[]::new);
        // A class whose initializer has failed is lost for good, so the first calls are easy ones.
        for (int i = 0; i < 3; i++) {
            List.of(calls).forEach(Runnable::run);
        }
        boolean[] failed = new boolean[calls.length];
        hardship.impose(calls, failed);
        for (Trial trial : trials) {
            assertThatCode(() -> elsewhere(trial.afterwards)).as(trial.name).doesNotThrowAnyException();
        }
        return IntStream.range(0, calls.length)
                .filter(i -> failed[i])
                .mapToObj(i -> trials.get(i).name)
                .toList();
    }

    /** Another thread would hang on a lock that this one has kept. */
    private static void elsewhere(Callable<?> work) throws Exception {
        FutureTask<?> task = new FutureTask<>(work);
        Thread.ofPlatform().daemon().start(task);
        task.get(LONG.toSeconds(), TimeUnit.SECONDS);
    }

    static void callbacksThatThrowErrors() throws Exception {
        Error thrown = new LinkageError("from a callback");
        List<String> reached = new ArrayList<>();
        for (Owner<?> owner : HardToBreakTest.furnished(Owner.class)) {
            HardToBreakTest.throwFromCallbacks(owner, thrown, reached);
        }
        assertThat(reached).contains("Fd.withNumber", "Image.mapPixels");
        for (Map.Entry<String, Callable<LiveSource>> each :
                new FeedsInSandbox().sources().entrySet()) {
            try (LiveSource source = each.getValue().call()) {
                source.emit().run();
                assertThatThrownBy(() -> source.feed()
                                .map(_ -> {
                                    throw thrown;
                                })
                                .next(LONG))
                        .as(each.getKey())
                        .isSameAs(thrown);
                source.feed().seq(SHORT).count();
                // A process ends only once.
                if (source.feed().isOpen()) {
                    source.emit().run();
                    elsewhere(() -> assertThat(source.feed().next(LONG))
                            .as(each.getKey())
                            .isPresent());
                }
            }
        }
    }

    static void redeploy() throws Exception {
        WeakReference<ClassLoader> loader = deploy();
        Rig.eventually("the class loader is unloaded", () -> loader.refersTo(null));
        // Rig leaves one epoll descriptor out of its count.
        try (var _ = Epoll.open()) {
            Rig.eventually(
                    "the descriptor of its reactor is closed",
                    () -> !Rig.descriptors().contains("epoll 1"));
        }
    }

    private static WeakReference<ClassLoader> deploy() throws Exception {
        List<URL> jars = new ArrayList<>();
        for (String entry : System.getProperty("java.class.path").split(File.pathSeparator, -1)) {
            jars.add(Path.of(entry).toUri().toURL());
        }
        try (URLClassLoader loader =
                new URLClassLoader(jars.toArray(URL[]::new), ClassLoader.getPlatformClassLoader())) {
            Method application = loader.loadClass(SurvivalTest.class.getName()).getDeclaredMethod("useEverything");
            application.setAccessible(true);
            application.invoke(null);
            // The reactor loads classes as it ends, and a cleaner as it closes what the list of owners has left open.
            Rig.eventually(
                    "its threads end",
                    () -> Thread.getAllStackTraces().keySet().stream()
                            .noneMatch(thread -> thread.getName().startsWith("spelunk-")));
            return new WeakReference<>(loader);
        }
    }

    static void useEverything() throws Exception {
        for (Subject subject : Sandbox.furnish()) {
            subject.round();
        }
        Dir.walk(Sandbox.TREE).where("size > 1").count();
        // The reactor stops looking at the time during a long wait.
        try (TimerFd timer = TimerFd.every(Duration.ofHours(1))) {
            timer.ticks().next(Duration.ofMillis(500));
        }
    }

    static void forgottenImages() throws Exception {
        long before = residentBytes();
        for (int i = 0; i < 100; i++) {
            Image.create(PixelFormat.A8R8G8B8, 1024, 1024).fill(Color.WHITE);
            assertThat(residentBytes() - before).isLessThan(200L << 20);
        }
    }

    private static long residentBytes() throws Exception {
        return Long.parseLong(
                        Files.readString(Path.of("/proc/self/status")).replaceAll("(?s).*VmRSS:\\s*(\\d+).*", "$1"))
                << 10;
    }

    static void closedChildren() {
        List<ProcessHandle> children = new ArrayList<>();
        try {
            for (int i = 0; i < 30; i++) {
                try (Child child = Spawn.of("sleep", "600").start()) {
                    children.add(ProcessHandle.of(child.pid()).orElseThrow());
                }
            }
            assertThat(Thread.getAllStackTraces().keySet())
                    .filteredOn(thread -> thread.getName().equals("spelunk-reaper"))
                    .hasSize(1);
        } finally {
            children.forEach(ProcessHandle::destroy);
        }
        Rig.eventually(
                "no zombie is left",
                () -> children.stream().noneMatch(child -> Files.exists(Path.of("/proc/" + child.pid()))));
    }
}

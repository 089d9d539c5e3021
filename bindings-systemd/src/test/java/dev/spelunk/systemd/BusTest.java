package dev.spelunk.systemd;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.spelunk.fun.Bytes;
import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.Fd;
import dev.spelunk.rigs.Blocked;
import dev.spelunk.rigs.Command;
import dev.spelunk.rigs.PrivateBus;
import dev.spelunk.rigs.Rig;
import dev.spelunk.systemd.bus.Bus;
import dev.spelunk.systemd.bus.BusError;
import dev.spelunk.systemd.bus.BusMessage;
import dev.spelunk.systemd.bus.BusSignal;
import dev.spelunk.systemd.bus.Subscription;
import dev.spelunk.systemd.bus.Variant;
import dev.spelunk.systemd.raw.LibSystemd;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.math.BigInteger;
import java.nio.ByteOrder;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class BusTest {
    private static final String DRIVER = "org.freedesktop.DBus";
    private static final String ECHO_SOURCE = """
            #include <stdio.h>
            #include <string.h>
            #include <systemd/sd-bus.h>
            static int answer(sd_bus_message *call, void *unused, sd_bus_error *error) {
                sd_bus_message *reply;
                if (!strcmp(sd_bus_message_get_member(call), "Ignore")) return 1;
                if (!strcmp(sd_bus_message_get_member(call), "Browse")) {
                    sd_bus_message_new_signal(sd_bus_message_get_bus(call), &reply, "/", "test.Echo", "ForCaller");
                    sd_bus_message_set_destination(reply, sd_bus_message_get_sender(call));
                    sd_bus_message_copy(reply, call, 1);
                    sd_bus_send(NULL, reply, NULL);
                    return sd_bus_reply_method_return(call, "");
                }
                if (!strcmp(sd_bus_message_get_member(call), "Fail")) return sd_bus_error_set(error, "test.Odd", "how odd");
                sd_bus_message_new_method_return(call, &reply);
                sd_bus_message_copy(reply, call, 1);
                sd_bus_send(NULL, reply, NULL);
                sd_bus_message_unref(reply);
                return 1;
            }
            int main(void) {
                sd_bus *bus;
                if (sd_bus_open_user(&bus) < 0 || sd_bus_add_object(bus, NULL, "/", answer, NULL) < 0
                        || sd_bus_request_name(bus, "test.Echo", 0) < 0) return 1;
                puts("ready");
                fflush(stdout);
                for (int r; (r = sd_bus_process(bus, NULL)) >= 0;)
                    if (r == 0) sd_bus_wait(bus, UINT64_MAX);
            }
            """;

    @TempDir
    static Path folder;

    private static PrivateBus daemon;
    private final Bus bus = Bus.open(daemon.address);

    @BeforeAll
    static void startTheBusAndAnEchoService() throws IOException {
        daemon = new PrivateBus(folder);
        Process echo = Command.of(Rig.compileC(folder, "echo", ECHO_SOURCE, "-lsystemd"))
                .env("DBUS_SESSION_BUS_ADDRESS", daemon.address)
                .builder()
                .start();
        assertThat(echo.inputReader(UTF_8).readLine()).isEqualTo("ready");
    }

    @AfterAll
    static void stopTheBus() {
        if (daemon != null) {
            daemon.close();
        }
    }

    @AfterEach
    void disconnect() {
        bus.close();
    }

    private List<Object> call(String member, String signature, Object... arguments) {
        return bus.call("test.Echo", "/", "test.Echo", member, signature, arguments);
    }

    private static long connections() {
        return daemon.busctl("list", "--unique", "--no-legend")
                .succeed()
                .lines()
                .size();
    }

    @Test
    void everyTypeComesBackAsItWent() {
        Object[] values = {
            255,
            true,
            -32768,
            65535,
            Integer.MIN_VALUE,
            4294967295L,
            Long.MIN_VALUE,
            new BigInteger("18446744073709551615"),
            7L,
            0.5,
            "ü %s",
            "/a/b",
            "a{sv}",
            Bytes.of(new byte[] {0, -1}),
            Bytes.of(""),
            List.of(),
            List.of(List.of("x", List.of(1, 2))),
            Map.of(1, Map.of("k", "v"))
        };
        assertThat(call("Echo", "ybnqiuxttdsogayayasa(sai)a{ia{sv}}", values)).containsExactly(values);
        assertThat(call("Echo", "xb", -1, false)).containsExactly(-1L, false);
    }

    @Test
    void variantsAreUnwrappedAtEveryDepth() {
        Variant nested = new Variant("av", List.of(new Variant("v", new Variant("t", 5)), true, 1.5));
        assertThat(call("Echo", "a{sv}", Map.of("k", nested))).containsExactly(Map.of("k", List.of(5L, true, 1.5)));
    }

    @Test
    void carriesALargeArrayAndADescriptor() {
        byte[] large = new byte[12 << 20];
        new Random(1).nextBytes(large);
        try (Fd file = Fd.memfd("sent")) {
            file.write("hello".getBytes(UTF_8));
            List<Object> reply = call("Echo", "ayh", large, file);
            assertThat(reply.getFirst().equals(Bytes.of(large))).isTrue();
            try (Fd copy = (Fd) reply.getLast()) {
                assertThat(copy.stat().size()).isEqualTo(5);
            }
            assertThat(file.stat().size()).isEqualTo(5);
        }
    }

    @Test
    void receivesTheSignalsThatBusctlEmits() {
        try (Subscription<BusSignal> signals = bus.subscribe("type='signal',interface='test.Said'")) {
            daemon.busctl("emit", "/a", "test.Other", "Hello").succeed();
            daemon.busctl("emit", "/a", "test.Said", "Hello", "qa{sv}", 9, 1, "key", "as", 2, "x", "y")
                    .succeed();
            assertThat(call("Echo", "i", 1)).containsExactly(1);
            BusSignal signal = signals.seq().first().orElseThrow();
            assertThat(signal)
                    .isEqualTo(new BusSignal(
                            signal.sender(), "/a", "test.Said", "Hello", List.of(9, Map.of("key", List.of("x", "y")))));
            assertThat(signals.seq(Duration.ofMillis(10)).count()).isZero();
        }
        assertThatThrownBy(() -> bus.subscribe("nonsense")).hasMessageContaining("MatchRuleInvalid");
    }

    @Test
    void readsProperties() {
        Object features = bus.property(DRIVER, "/org/freedesktop/DBus", DRIVER, "Interfaces");
        assertThat(daemon.busctl("get-property", DRIVER, "/org/freedesktop/DBus", DRIVER, "Interfaces")
                        .text())
                .startsWith("as " + ((List<?>) features).size());
        assertThat(bus.properties(DRIVER, "/org/freedesktop/DBus", DRIVER)).containsEntry("Interfaces", features);
    }

    @Test
    void anErrorKeepsItsNameAndMessage() {
        ErrnoException failure = (ErrnoException) catchThrowable(() -> call("Fail", ""));
        assertThat(failure).hasMessageContainingAll("test.Echo Fail", "EIO", "test.Odd: how odd");
        assertThat(((BusError) failure.getCause()).name()).isEqualTo("test.Odd");
        assertThatThrownBy(() -> bus.call("no.Such", "/", "a.b", "C", "")).hasMessageContaining("ServiceUnknown");
        assertThatThrownBy(() -> Bus.open("unix:path=" + folder.resolve("none")))
                .hasMessageContaining("no bus is at");
        assertThatThrownBy(() -> Bus.open("nonsense")).isInstanceOf(ErrnoException.class);
    }

    @Test
    void aCallToItselfIsAnsweredWithAnError() {
        assertThat(bus.call(DRIVER, "/", DRIVER, "RequestName", "su", "test.Self", 0))
                .containsExactly(1L);
        assertThatThrownBy(() -> bus.call("test.Self", "/", "a.b", "C", "")).hasMessageContaining("UnknownObject");
    }

    @Test
    void refusesBadArgumentsAndStaysUsable() {
        Object deep = Stream.<Object>iterate(1, inner -> new Variant("v", inner))
                .skip(100)
                .findFirst()
                .orElseThrow();
        List<ThrowingCallable> wrong = List.of(
                () -> call("Echo", "s", "a\0b"),
                () -> call("Echo", "s", "\uFFFF"),
                () -> call("Echo", "s", "\uD800"),
                () -> call("Echo", "o", "no/path"),
                () -> call("Echo", "y", 256),
                () -> call("Echo", "u", -1),
                () -> call("Echo", "i", "1"),
                () -> call("Echo", "ii", 1),
                () -> call("Echo", "a{vs}", Map.of()),
                () -> call("Echo", "()", List.of()),
                () -> call("Echo", "a", List.of()),
                () -> call("Echo", "v", List.of()),
                () -> call("Echo", "(".repeat(100_000)),
                () -> call("Echo", "v", deep),
                () -> call("Echo", "ay", (Object) new byte[65 << 20]),
                () -> call("bad name", ""),
                () -> bus.call("test.Echo", "", "a.b", "C", ""),
                () -> Bus.open("unix:\0"));
        wrong.forEach(use -> assertThatThrownBy(use).isInstanceOf(IllegalArgumentException.class));
        List<ThrowingCallable> nulls = List.of(
                () -> call("Echo", "s", (Object) null),
                () -> call(null, ""),
                () -> call("Echo", null),
                () -> bus.subscribe(null));
        nulls.forEach(use -> assertThatThrownBy(use).isInstanceOf(NullPointerException.class));
        assertThat(call("Echo", "s", "fine")).containsExactly("fine");
    }

    @Test
    void aWaitEndsOnTimeoutInterruptAndClose() {
        bus.setTimeout(Duration.ofMillis(20));
        assertThatThrownBy(() -> call("Ignore", "")).hasMessageContaining("ETIMEDOUT");
        bus.setTimeout(Duration.ofDays(1));
        Blocked<?> interrupted = Blocked.on(() -> call("Ignore", ""));
        interrupted.thread().interrupt();
        assertThatThrownBy(interrupted::result).hasMessageContaining("EINTR");

        Subscription<BusSignal> signals = bus.subscribe("member='Never'");
        Blocked<Long> listening = Blocked.on(() -> signals.seq().count());
        Blocked<?> calling = Blocked.on(() -> call("Ignore", ""));
        Blocked<?> queued = Blocked.on(() -> call("Ignore", ""));
        bus.close();
        bus.close();
        signals.close();
        assertThat(listening.result()).isZero();
        List<ThrowingCallable> uses = List.of(
                calling::result,
                queued::result,
                () -> call("Echo", ""),
                () -> bus.subscribe(""),
                bus::handle,
                signals::seq);
        uses.forEach(use -> assertThatThrownBy(use)
                .isInstanceOf(IllegalStateException.class)
                .hasMessageContaining("closed"));
    }

    @Test
    void manyThreadsGetTheirOwnReplies() {
        try (ExecutorService threads = Executors.newVirtualThreadPerTaskExecutor()) {
            List<Future<List<Object>>> replies = IntStream.range(0, 200)
                    .mapToObj(i -> threads.submit(() -> call("Echo", "i", i)))
                    .toList();
            for (int i = 0; i < 200; i++) {
                assertThat(replies.get(i)).succeedsWithin(Duration.ofMinutes(1)).isEqualTo(List.of(i));
            }
        }
    }

    @Test
    void aThrowingPickerLosesOnlyItsOwnSignal() {
        try (Subscription<Integer> ratios = bus.subscribe(
                "member='N'",
                signal -> Optional.of(6 / (Integer) signal.arguments().getFirst()))) {
            daemon.busctl("emit", "/", "a.b", "N", "i", 0).succeed();
            daemon.busctl("emit", "/", "a.b", "N", "i", 2).succeed();
            assertThatThrownBy(() -> ratios.seq().first()).isInstanceOf(ArithmeticException.class);
            assertThat(ratios.seq().iterator().next()).isEqualTo(3);
        }
    }

    @Test
    void forgottenConnectionsAreReclaimed() {
        assertThat(Bus.open(daemon.address).subscribe("").handle()).isNotNull();
        assertThat(bus.subscribe("").handle()).isEqualTo(bus.handle());
        // This test's own, the echo service's and busctl's.
        Rig.eventually("the connections are closed", () -> connections() == 3);
    }

    @Test
    void aBusThatGoesAwayIsAnError() throws IOException {
        try (PrivateBus doomed = new PrivateBus(folder);
                Bus other = Bus.open(doomed.address)) {
            Subscription<BusSignal> signals = other.subscribe("member='Never'");
            Blocked<Long> listening = Blocked.on(() -> signals.seq().count());
            doomed.close();
            assertThatThrownBy(listening::result).hasMessageContaining("the bus has closed the connection");
            assertThatThrownBy(() -> other.call(DRIVER, "/", DRIVER, "GetId", ""))
                    .isInstanceOf(ErrnoException.class);
        }
    }

    @Test
    void aLateReplyIsNotTakenForTheNextCallsOwn() {
        bus.setTimeout(Duration.ZERO);
        daemon.freeze();
        try {
            assertThatThrownBy(() -> call("Echo", "s", "late")).hasMessageContaining("ETIMEDOUT");
        } finally {
            daemon.resume();
        }
        bus.setTimeout(Duration.ofMinutes(1));
        assertThat(call("Echo", "s", "own")).containsExactly("own");
    }

    /** Leaves a request for a name behind more bytes than the socket holds. The daemon is frozen afterwards. */
    private static void clog(Bus sender, PrivateBus slow) {
        slow.freeze();
        sender.setTimeout(Duration.ZERO);
        assertThatThrownBy(() -> sender.call(DRIVER, "/", DRIVER, "GetId", "ay", (Object) new byte[20 << 20]))
                .hasMessageContaining("ETIMEDOUT");
        assertThatThrownBy(() -> sender.call(DRIVER, "/", DRIVER, "RequestName", "su", "test.Queued", 0))
                .hasMessageContaining("ETIMEDOUT");
        MemorySegment queued = Arena.ofAuto().allocate(LibSystemd.C_LONG);
        LibSystemd.sd_bus_get_n_queued_write(sender.handle(), queued);
        assertThat(queued.get(LibSystemd.C_LONG, 0)).isEqualTo(2);
    }

    @Test
    void closingDeliversWhatIsStillQueued() throws IOException {
        try (PrivateBus slow = new PrivateBus(folder);
                Bus witness = Bus.open(slow.address)) {
            Subscription<BusSignal> names = witness.subscribe("member='NameOwnerChanged',arg0='test.Queued'");
            Bus sender = Bus.open(slow.address);
            clog(sender, slow);
            slow.resume();
            sender.close();
            assertThat(names.feed().next(Duration.ofMinutes(1))).isPresent();
        }
    }

    @Test
    void aStuckBusCannotHangAClose() throws IOException {
        try (PrivateBus stuck = new PrivateBus(folder)) {
            Bus sender = Bus.open(stuck.address);
            clog(sender, stuck);
            sender.setTimeout(Duration.ofDays(1));
            assertThat(CompletableFuture.runAsync(sender::close)).succeedsWithin(Duration.ofMinutes(1));
            assertThatThrownBy(sender::handle).isInstanceOf(IllegalStateException.class);
        }
    }

    @Test
    void aSubscriptionKeepsItsForgottenBusConnected() {
        Subscription<BusSignal> kept = named("test.Kept").subscribe("member='Never'");
        assertThat(named("test.Forgotten").handle()).isNotNull();
        Rig.eventually("the other is reclaimed", () -> !hasOwner("test.Forgotten"));
        assertThat(hasOwner("test.Kept")).isTrue();
        kept.close();
    }

    private static Bus named(String name) {
        Bus other = Bus.open(daemon.address);
        other.call(DRIVER, "/", DRIVER, "RequestName", "su", name, 0);
        return other;
    }

    private boolean hasOwner(String name) {
        return (Boolean)
                bus.call(DRIVER, "/", DRIVER, "NameHasOwner", "s", name).getFirst();
    }

    @Test
    void readsASignalOfEitherByteOrder() {
        try (Subscription<BusSignal> signals = bus.subscribe("member='Ordered'")) {
            for (ByteOrder order : List.of(ByteOrder.LITTLE_ENDIAN, ByteOrder.BIG_ENDIAN)) {
                try (WirePeer peer = new WirePeer(daemon.socket, order)) {
                    peer.emit("Ordered", 0x01020304, new byte[] {5, -1});
                    assertThat(signals.feed().next(Duration.ofMinutes(1)).map(BusSignal::arguments))
                            .contains(List.of(0x01020304, Bytes.of(new byte[] {5, -1})));
                }
            }
        }
    }

    @Test
    void everyValueSurvivesBeingReadAndWrittenBack() {
        RandomValues random = new RandomValues(20);
        try (Subscription<BusMessage> signals = bus.subscribeTyped("sender='test.Echo'")) {
            for (int i = 0; i < 400; i++) {
                List<String> types = List.of(random.type(4), random.type(2));
                List<Object> values = types.stream().map(random::value).toList();
                BusMessage reply =
                        bus.callTyped("test.Echo", "/", "test.Echo", "Echo", String.join("", types), values.toArray());
                assertThat(reply.signature()).isEqualTo(String.join("", types));
                assertThat(reply.values()).as(reply.signature()).isEqualTo(values);

                call("Browse", reply.signature(), reply.values().toArray());
                assertThat(signals.feed().next(Duration.ofMinutes(1)))
                        .contains(new BusMessage(
                                reply.sender(), "/", "test.Echo", "ForCaller", reply.signature(), values));
            }
        }
    }

    @Test
    void takesJavaArrays() {
        assertThat(call("Echo", "as", (Object[]) new String[] {"a"})).containsExactly(List.of("a"));
        assertThat(call("Echo", "as", (Object[]) new String[0])).containsExactly(List.of());
        assertThat(call("Echo", "ss", (Object[]) new String[] {"a", "b"})).containsExactly("a", "b");
        assertThat(call("Echo", "asaiaax", new String[] {"a"}, new int[] {1, 2}, new long[][] {{3}}))
                .containsExactly(List.of("a"), List.of(1, 2), List.of(List.of(3L)));
    }

    @Test
    void eachSubscriptionGetsWhatItsOwnRulePasses() {
        Map<String, List<String>> expected = Map.of(
                "interface='a.b'", List.of("One", "Two", "Three"),
                "type='method_call',interface='a.b'", List.of(),
                "interface=a.b, path_namespace='/x'", List.of("One", "Two"),
                "path='/x/y'", List.of("Two"),
                "arg0='it'\\''s,'", List.of("One"),
                "arg0namespace='n.m'", List.of("Two"),
                "arg0path='/p/'", List.of("Three"),
                "arg0='/p/q'", List.of(),
                "sender='test.Echo'", List.of());
        Map<String, Subscription<BusSignal>> all = new HashMap<>();
        expected.keySet().forEach(rule -> all.put(rule, bus.subscribe(rule)));
        Subscription<BusSignal> last = bus.subscribe("member='Three'");
        daemon.busctl("emit", "/x", "a.b", "One", "s", "it's,").succeed();
        daemon.busctl("emit", "/x/y", "a.b", "Two", "s", "n.m.o").succeed();
        daemon.busctl("emit", "/xy", "a.b", "Three", "o", "/p/q").succeed();

        assertThat(last.feed().next(Duration.ofMinutes(1))).isPresent();
        expected.forEach((rule, members) -> assertThat(
                        all.get(rule).seq(Duration.ZERO).map(BusSignal::member).toList())
                .as(rule)
                .isEqualTo(members));
    }

    @Test
    void aFullSubscriptionSaysWhereSignalsWereDropped() {
        try (Subscription<BusSignal> signals = bus.subscribe("member='ForCaller'")) {
            for (int i = 0; i < 10; i++) {
                call("Browse", "iay", i, new byte[8 << 20]);
            }
            List<Object> seen = new ArrayList<>();
            assertThatThrownBy(() -> signals.seq()
                            .forEach(signal -> seen.add(signal.arguments().getFirst())))
                    .hasMessageContaining("ENOBUFS");
            assertThat(seen).containsExactly(0, 1, 2, 3, 4, 5, 6, 7);

            call("Browse", "i", 10);
            assertThat(signals.seq().first().orElseThrow().arguments()).containsExactly(10);
        }
    }

    @Test
    void aSlowCallHoldsUpNoOther() throws Exception {
        bus.setTimeout(Duration.ofDays(1));
        Blocked<?> slow = Blocked.on(() -> call("Ignore", ""));
        CompletableFuture<BusMessage> never = bus.callAsync("test.Echo", "/", "test.Echo", "Ignore", "");
        CompletableFuture<List<Object>> chained = bus.callAsync("test.Echo", "/", "test.Echo", "Echo", "i", 1)
                .thenApply(reply -> call("Echo", "ii", reply.values().getFirst(), 2));

        assertThat(call("Echo", "s", "quick")).containsExactly("quick");
        assertThat(chained.get(1, TimeUnit.MINUTES)).containsExactly(1, 2);
        assertThatThrownBy(bus.callAsync("test.Echo", "/", "test.Echo", "Fail", "")::join)
                .hasMessageContaining("test.Odd");
        bus.setTimeout(Duration.ofMillis(20));
        assertThatThrownBy(bus.callAsync("test.Echo", "/", "test.Echo", "Ignore", "")::join)
                .hasMessageContaining("ETIMEDOUT");
        assertThat(slow.task().isDone()).isFalse();
        bus.close();
        assertThatThrownBy(never::join).hasCauseInstanceOf(IllegalStateException.class);
    }

    @Test
    void platformThreadsGetTheirOwnRepliesAndHeedAnInterrupt() {
        try (ExecutorService threads = Executors.newFixedThreadPool(4)) {
            List<Future<List<Object>>> replies = IntStream.range(0, 2000)
                    .mapToObj(i -> threads.submit(() -> call("Echo", "i", i)))
                    .toList();
            for (int i = 0; i < replies.size(); i++) {
                assertThat(replies.get(i)).succeedsWithin(Duration.ofMinutes(1)).isEqualTo(List.of(i));
            }
        }
        Thread.currentThread().interrupt();
        Throwable failure = catchThrowable(() -> call("Ignore", ""));
        assertThat(Thread.interrupted()).isTrue();
        assertThat(failure).hasMessageContaining("EINTR");
    }

    @Test
    void theRawLayerHasTheHandleToItselfAndSignalsStillCome() {
        try (Subscription<BusSignal> signals = bus.subscribe("member='ForCaller'");
                Arena arena = Arena.ofConfined()) {
            MemorySegment raw = bus.handle();
            MemorySegment out = arena.allocate(LibSystemd.C_POINTER);
            MemorySegment name = arena.allocateFrom("test.Echo");
            for (int i = 0; i < 200; i++) {
                LibSystemd.sd_bus_message_new_method_call(
                        raw, out, name, arena.allocateFrom("/"), name, arena.allocateFrom("Browse"));
                MemorySegment message = out.get(LibSystemd.C_POINTER, 0);
                assertThat(LibSystemd.sd_bus_call(raw, message, 0, MemorySegment.NULL, MemorySegment.NULL))
                        .isPositive();
                LibSystemd.sd_bus_message_unref(message);
            }
            assertThat(signals.seq(Duration.ofMinutes(1)).take(200).count()).isEqualTo(200);
        }
    }
}

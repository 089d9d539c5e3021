package dev.spelunk.systemd;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.Fd;
import dev.spelunk.libc.Feed;
import dev.spelunk.libc.OsPipe;
import dev.spelunk.rigs.Blocked;
import dev.spelunk.rigs.Command;
import dev.spelunk.rigs.PrivateBus;
import dev.spelunk.rigs.Rig;
import dev.spelunk.systemd.bus.Bus;
import dev.spelunk.systemd.bus.BusCaller;
import dev.spelunk.systemd.bus.BusError;
import dev.spelunk.systemd.bus.BusEvent;
import dev.spelunk.systemd.bus.BusExport;
import dev.spelunk.systemd.bus.BusInterface;
import dev.spelunk.systemd.bus.BusMessage;
import dev.spelunk.systemd.bus.BusName;
import dev.spelunk.systemd.bus.BusProperty;
import dev.spelunk.systemd.bus.BusResults;
import dev.spelunk.systemd.bus.BusType;
import dev.spelunk.systemd.bus.NameOption;
import dev.spelunk.systemd.bus.PropertyChanges;
import dev.spelunk.systemd.bus.Subscription;
import dev.spelunk.systemd.bus.Variant;
import java.io.BufferedReader;
import java.io.IOException;
import java.math.BigInteger;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Proxies and exported objects, judged by busctl and dbus-send. */
class BusObjectsTest {
    private static final String SHOP = "test.Shop";
    private static final Duration PATIENCE = Duration.ofMinutes(1);

    record Item(String name, @BusType("u") long count, List<@BusType("o") String> shelves) {}

    record Halves(int quotient, int remainder) {}

    record Kinds(
            boolean truth,
            byte bits,
            @BusType("y") int small,
            short signed,
            @BusType("q") short port,
            @BusType("u") int mask,
            @BusType("t") long size,
            BigInteger huge,
            double ratio,
            @BusType("g") String type,
            Set<Byte> set,
            Map<String, Variant> options,
            Object any) {}

    @BusName("test.Shop.SoldOut")
    static final class SoldOut extends Exception {
        SoldOut(String message) {
            super(message);
        }
    }

    @BusInterface(SHOP)
    interface Shop {
        int twice(int count);

        Map<String, Item> index(Item[] items);

        Kinds echo(Kinds kinds);

        @BusName("DivMod")
        @BusResults
        Halves divide(int a, int b);

        void fail(String how) throws SoldOut;

        Fd relay(Fd input);

        String whoCalls();

        int factorial(int n);

        CompletableFuture<@BusType("u") Long> later();

        void block();

        @BusProperty
        String getSign();

        @BusProperty
        void setSign(String sign);

        @BusProperty
        boolean isOpen();

        @BusEvent
        record Sold(Item item, double price) {}

        default int fourTimes(int count) {
            return twice(twice(count));
        }
    }

    final class Store implements Shop {
        final CompletableFuture<Long> later = new CompletableFuture<>();
        final CompletableFuture<Void> unblocked = new CompletableFuture<>();
        volatile String sign = "Tea";

        @Override
        public int twice(int count) {
            return count * 2;
        }

        @Override
        public Map<String, Item> index(Item[] items) {
            return Stream.of(items).collect(Collectors.toMap(Item::name, item -> item));
        }

        @Override
        public Kinds echo(Kinds kinds) {
            return kinds;
        }

        @Override
        public Halves divide(int a, int b) {
            return new Halves(a / b, a % b);
        }

        @Override
        public void fail(String how) throws SoldOut {
            switch (how) {
                case "declared" -> throw new SoldOut("no tea");
                case "named" -> throw new BusError("test.Shop.Shut", "come back\0later\uFFFF");
                case "errno" -> Fd.open(folder.resolve("absent")).close();
                case "error" -> throw new AssertionError("broken");
                default -> throw new IllegalArgumentException("what is " + how);
            }
        }

        @Override
        public Fd relay(Fd input) {
            try (OsPipe pipe = OsPipe.open()) {
                pipe.writer().write(input.readAllBytes());
                return pipe.reader().duplicate();
            }
        }

        @Override
        public String whoCalls() {
            return BusCaller.current().uid() + " " + BusCaller.current().pid();
        }

        @Override
        public int factorial(int n) {
            return n == 0 ? 1 : n * server.proxy(SHOP, "/a/shop", Shop.class).factorial(n - 1);
        }

        @Override
        public CompletableFuture<Long> later() {
            return later;
        }

        @Override
        public void block() {
            unblocked.join();
        }

        @Override
        public String getSign() {
            return sign;
        }

        @Override
        public void setSign(String sign) {
            this.sign = sign;
        }

        @Override
        public boolean isOpen() {
            return true;
        }
    }

    @TempDir
    static Path folder;

    private final PrivateBus daemon = new PrivateBus(folder);
    private final Bus server = Bus.open(daemon.address);
    private final Bus client = Bus.open(daemon.address);
    private final Store store = new Store();
    private final BusExport export = server.export("/a/shop", Shop.class, store);
    private final Shop shop = client.proxy(SHOP, "/a/shop", Shop.class);

    BusObjectsTest() throws IOException {
        server.requestName(SHOP, NameOption.ALLOW_REPLACEMENT);
    }

    @AfterEach
    void close() {
        store.unblocked.complete(null);
        client.close();
        server.close();
        daemon.close();
    }

    private Command busctl(String verb, Object... arguments) {
        return daemon.busctl("--", verb, SHOP, "/a/shop", SHOP).with(arguments);
    }

    private String refusal(String path, String method, Object... arguments) {
        return Command.of("dbus-send", "--bus=" + daemon.address, "--print-reply", "--dest=" + SHOP, path, method)
                .with(arguments)
                .run()
                .err()
                .strip()
                .replace("org.freedesktop.DBus.Error.", "");
    }

    @Test
    void busctlCallsItsMethods() {
        assertThat(busctl("call", "Twice", "i", 21).text()).isEqualTo("i 42");
        assertThat(busctl("call", "DivMod", "ii", 7, 2).text()).isEqualTo("ii 3 1");
        assertThat(busctl("call", "Index", "a(suao)", 1, "tea", 4294967295L, 1, "/top")
                        .text())
                .isEqualTo("a{s(suao)} 1 \"tea\" \"tea\" 4294967295 1 \"/top\"");
        String kinds =
                "(byynquttdgaya{sv}v) true 255 200 -3 65535 4294967295 18446744073709551615 9 0.5 \"as\" 1 254 1 \"k\" q 7 x 1";
        assertThat(busctl("call", "Echo", List.of(kinds.replace("\"", "").split(" ")))
                        .text())
                .isEqualTo(kinds);
        assertThat(daemon.busctl("call", SHOP, "/a/shop", "org.freedesktop.DBus.Peer", "Ping")
                        .text())
                .isEmpty();
    }

    @Test
    void aProxyCarriesEveryType() {
        Item tea = new Item("tea", 4294967295L, List.of("/top"));
        Kinds kinds = new Kinds(
                true,
                (byte) -1,
                200,
                (short) -3,
                (short) -1,
                -1,
                -1,
                BigInteger.TEN,
                0.5,
                "as",
                Set.of((byte) -2),
                Map.of("k", new Variant("q", 7)),
                "any");

        assertThat(shop.fourTimes(2)).isEqualTo(8);
        assertThat(shop.index(new Item[] {tea})).isEqualTo(Map.of("tea", tea));
        assertThat(shop.echo(kinds)).isEqualTo(kinds);
        assertThat(shop.divide(7, 2)).isEqualTo(new Halves(3, 1));
        assertThat(Set.of(shop).toString()).contains("test.Shop /a/shop");
        assertThatThrownBy(() -> shop.index(new Item[] {new Item("x", -1, List.of())}))
                .hasMessageContaining("out of range");
        assertThatThrownBy(() -> shop.setSign(null)).hasMessageContaining("no null");
    }

    @Test
    void busctlFindsAndDescribesIt() {
        assertThat(daemon.busctl("tree", "--list", SHOP).succeed().lines()).containsExactly("/", "/a", "/a/shop");
        assertThat(busctl("introspect").text().replaceAll(" +", " "))
                .contains(
                        ".DivMod method ii ii",
                        ".Later method - u",
                        ".Relay method h h",
                        ".Open property b true emits-change\n",
                        ".Sign property s \"Tea\" emits-change writable",
                        ".Sold signal (suao)d")
                .doesNotContain("FourTimes");
    }

    @Test
    void propertiesAreReadSetAndAnnounced() {
        Feed<PropertyChanges> changes =
                client.changes(SHOP, "/a/shop", Shop.class).feed();
        busctl("set-property", "Sign", "s", "Coffee").succeed();
        assertThat(shop.getSign()).isEqualTo("Coffee");
        shop.setSign("Cocoa");
        assertThat(busctl("get-property", "Sign").text()).isEqualTo("s \"Cocoa\"");
        export.changed("Open", "Sign");

        assertThat(changes.seq(PATIENCE).take(3).map(PropertyChanges::values).toList())
                .containsExactly(
                        Map.of("Sign", "Coffee"), Map.of("Sign", "Cocoa"), Map.of("Open", true, "Sign", "Cocoa"));
        String set = "org.freedesktop.DBus.Properties.Set";
        assertThat(refusal("/a/shop", set, "string:" + SHOP, "string:Open", "variant:boolean:false"))
                .startsWith("Error PropertyReadOnly");
        assertThat(refusal("/a/shop", set, "string:" + SHOP, "string:Sign", "variant:int32:1"))
                .isEqualTo("Error InvalidArgs: Sign takes 's', not 'i'");
        assertThat(refusal("/a/shop", set, "string:", "string:Size", "variant:int32:1"))
                .startsWith("Error UnknownProperty");
        assertThatThrownBy(() -> export.changed("sign")).hasMessageContaining("only [Open, Sign]");
    }

    @Test
    void signalsComeFromTheNamesOwnerAlone() throws IOException {
        Shop.Sold sold = new Shop.Sold(new Item("tea", 1, List.of()), 2.5);
        Subscription<Shop.Sold> sales = client.subscribe(SHOP, "/a/shop", Shop.Sold.class);
        Process monitor = Command.of("dbus-monitor", "--address", daemon.address, "member='Sold'")
                .builder()
                .start();
        try (Bus rival = Bus.open(daemon.address);
                BufferedReader seen = monitor.inputReader(UTF_8)) {
            BusExport other = rival.export("/a/shop", Shop.class, store);
            assertThat(seen.lines().anyMatch(line -> line.contains("NameLost"))).isTrue();
            export.emit(sold);
            assertThat(seen.lines().anyMatch(line -> line.strip().equals("double 2.5")))
                    .isTrue();
            client.requestName("test.Client");
            other.emitTo("test.Client", new Shop.Sold(sold.item(), 0));
            Subscription<String> lost = server.lostNames();
            assertThatThrownBy(() -> rival.requestName(SHOP)).hasMessageContaining("EEXIST");
            assertThat(rival.requestName(SHOP, NameOption.REPLACE_EXISTING)).isTrue();
            other.emitTo("test.Client", new Shop.Sold(sold.item(), 3));

            assertThat(sales.seq(PATIENCE).take(2).map(Shop.Sold::price).toList())
                    .containsExactly(2.5, 3.0);
            assertThat(lost.feed().next(PATIENCE)).contains(SHOP);
            assertThat(server.requestName(SHOP, NameOption.QUEUE)).isFalse();
            rival.releaseName(SHOP);
            export.emit(sold);
            assertThat(sales.feed().next(PATIENCE)).contains(sold);
        } finally {
            monitor.destroy();
        }
    }

    @Test
    void anExceptionIsAnErrorByNameWithoutATrace() {
        assertThat(Stream.of("declared", "named", "error", "this")
                        .map(how -> refusal("/a/shop", SHOP + ".Fail", "string:" + how)))
                .containsExactly(
                        "Error test.Shop.SoldOut: no tea",
                        "Error test.Shop.Shut: come back?later?",
                        "Error Failed: broken",
                        "Error InvalidArgs: what is this");
        assertThatThrownBy(() -> shop.fail("declared"))
                .isInstanceOf(SoldOut.class)
                .hasMessage("no tea");
        assertThat(((ErrnoException) catchThrowable(() -> shop.fail("errno"))).errnoName())
                .isEqualTo("ENOENT");
        assertThat(refusal("/a/shop", SHOP + ".Twice", "string:x"))
                .isEqualTo("Error InvalidArgs: Twice takes 'i', not 's'");
        assertThat(refusal("/a/shop", SHOP + ".HashCode")).startsWith("Error UnknownMethod");
        assertThat(refusal("/a/shop", "a.b.Twice")).startsWith("Error UnknownInterface");
        assertThat(refusal("/b", SHOP + ".Twice")).startsWith("Error UnknownObject");
        export.close();
        assertThat(refusal("/a/shop", SHOP + ".Twice", "int32:1")).startsWith("Error UnknownObject");
        assertThatThrownBy(() -> export.changed("Sign")).isInstanceOf(IllegalStateException.class);
    }

    @Test
    void descriptorsGoBothWaysAndNoneIsLeft() {
        int before = Rig.openDescriptors();
        try (Fd input = Fd.memfd("input")) {
            input.writeAt(0, "hello".getBytes(UTF_8));
            try (Fd output = shop.relay(input)) {
                assertThat(output.readAllBytes()).asString(UTF_8).isEqualTo("hello");
            }
            assertThatThrownBy(() -> client.call(SHOP, "/a/shop", SHOP, "Twice", "h", input))
                    .hasMessageContaining("InvalidArgs");
        }
        // Closing waits for the handlers, and frees the four descriptors of each connection.
        client.close();
        server.close();
        assertThat(Rig.openDescriptors()).isLessThanOrEqualTo(before - 8);
    }

    @Test
    void aHandlerKnowsItsCallerAndMayCallOutOrAnswerLater() {
        assertThat(shop.whoCalls())
                .isEqualTo(Command.of("id", "-u").text() + " "
                        + ProcessHandle.current().pid());
        assertThatThrownBy(BusCaller::current).isInstanceOf(IllegalStateException.class);
        CompletableFuture<Long> later = shop.later();
        assertThat(shop.factorial(5)).isEqualTo(120);
        assertThat(later).isNotDone();
        store.later.complete(7L);
        assertThat(later).succeedsWithin(PATIENCE).isEqualTo(7L);
    }

    @Test
    void oneCallerCannotQueueWithoutBoundOrShutOthersOut() throws IOException {
        List<CompletableFuture<BusMessage>> calls = new ArrayList<>();
        for (int i = 0; i < 1100; i++) {
            calls.add(client.callAsync(SHOP, "/a/shop", SHOP, "Block", ""));
        }
        assertThatThrownBy(calls.getLast()::join).hasMessageContaining("too many calls wait");
        assertThat(busctl("call", "Twice", "i", 1).text()).isEqualTo("i 2");

        store.unblocked.complete(null);
        assertThat(calls.stream().filter(call -> catchThrowable(call::join) == null))
                .hasSize(1024);
        assertThat(shop.twice(2)).isEqualTo(4);
    }

    @Test
    void whenTheBusGoesAwayEveryWaiterEndsWithAnError() {
        CompletableFuture<Long> later = shop.later();
        Subscription<String> lost = server.lostNames();
        List<Blocked<?>> waiters = List.of(
                Blocked.on(() -> lost.seq().count()),
                Blocked.on(() -> client.call(SHOP, "/a/shop", SHOP, "Block", "")),
                Blocked.on(() -> client.call(SHOP, "/a/shop", SHOP, "Later", "")));
        daemon.close();

        waiters.forEach(
                waiter -> assertThatThrownBy(waiter::result).hasMessageContaining("the bus has closed the connection"));
        assertThatThrownBy(later::join).hasMessageContaining("the bus has closed the connection");
        assertThatThrownBy(() -> export.changed("Sign")).isInstanceOf(ErrnoException.class);
    }

    @BusInterface(SHOP)
    public interface Mistaken {
        String twice(int count);
    }

    @Test
    void aLambdaServesAndAWrongReplyIsNamed() {
        server.export("/b", Mistaken.class, count -> "x".repeat(count));
        assertThat(client.proxy(SHOP, "/b", Mistaken.class).twice(2)).isEqualTo("xx");
        assertThatThrownBy(() -> client.proxy(SHOP, "/b", Shop.class).twice(2))
                .hasMessageContaining("it sent 's', and the Java interface has 'i'");
        assertThatThrownBy(() -> server.export("/b", Shop.class, store)).hasMessageContaining("already");
    }

    record Chain(List<Chain> rest) {}

    @BusInterface("a.b")
    interface Unknown {
        void wrong(List<Thread> threads);
    }

    @BusInterface("a.b")
    interface Endless {
        Chain wrong();
    }

    @BusInterface("a.b")
    interface Overloaded {
        void wrong();

        void wrong(int count);
    }

    @BusInterface("a.b")
    interface Narrow {
        void wrong(@BusType("t") int count);
    }

    @BusInterface("a.b")
    interface TwoTypes {
        @BusProperty
        String getWrong();

        @BusProperty
        void wrong(int count);
    }

    @BusInterface("a.b")
    interface BadKey {
        Map<Item, String> wrong();
    }

    @Test
    void anInterfaceThatCannotBeMappedIsRefusedByItsMethod() {
        Map<Class<?>, String> reasons = Map.of(
                Unknown.class, "no type for java.lang.Thread",
                Endless.class, "Chain contains itself",
                Overloaded.class, "two methods",
                Narrow.class, "int cannot hold the D-Bus type 't'",
                TwoTypes.class, "needs a getter",
                BadKey.class, "basic type");
        reasons.forEach((type, reason) -> assertThatThrownBy(() -> client.proxy(SHOP, "/", type))
                .isInstanceOf(IllegalArgumentException.class)
                .hasMessageContainingAll(type.getSimpleName() + ".wrong", reason));
        assertThatThrownBy(() -> server.export("/", Runnable.class, () -> {})).hasMessageContaining("@BusInterface");
    }
}

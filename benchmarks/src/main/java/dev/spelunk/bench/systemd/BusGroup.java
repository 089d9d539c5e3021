package dev.spelunk.bench.systemd;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.spelunk.bench.Group;
import dev.spelunk.bench.Inputs;
import dev.spelunk.bench.Measurement;
import dev.spelunk.bench.Report;
import dev.spelunk.bench.Session;
import dev.spelunk.bench.Turns;
import dev.spelunk.fun.Pair;
import dev.spelunk.rigs.Command;
import dev.spelunk.rigs.PrivateBus;
import dev.spelunk.rigs.Scratch;
import dev.spelunk.systemd.bus.Bus;
import dev.spelunk.systemd.bus.BusInterface;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.function.IntUnaryOperator;
import org.freedesktop.dbus.annotations.DBusInterfaceName;
import org.freedesktop.dbus.annotations.DBusMemberName;
import org.freedesktop.dbus.connections.impl.DBusConnection;
import org.freedesktop.dbus.connections.impl.DBusConnectionBuilder;
import org.freedesktop.dbus.exceptions.DBusException;
import org.freedesktop.dbus.interfaces.DBusInterface;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;

/** Calls through a proxy, one after another, on a private dbus-daemon: to a service in C, and to the library's own. */
public class BusGroup implements Group {
    private static final int CALLS = 100;
    private static final String IN_C = "bench.InC";
    private static final String OWN = "bench.Own";

    @Override
    public void run(Session session, Report report) {
        session.c("bus", "-lsystemd", "-pthread");
        session.library("bus", List.of("-lsystemd", "-pthread"));
        compare(session, report, "D-Bus round trip to a service in C", ToC.class, "toC");
        compare(session, report, "D-Bus round trip, both ends", BothEnds.class, "bothEnds");
    }

    private static void compare(
            Session session, Report report, String job, Class<? extends Turns> turns, String method) {
        Pair<Measurement, Measurement> both = session.jmhInTurns("Bus.proxy", "C on sd-bus", turns);
        Measurement ours = both.first().per(CALLS);
        report.within(job, ours, both.second().per(CALLS), 1.3, Report.NONE);
        report.faster(
                job, ours, session.jmh("dbus-java", DbusJava.class, method).per(CALLS), 1.5, Report.NONE);
    }

    private static long round(IntUnaryOperator twice) {
        long sum = 0;
        for (int i = 0; i < CALLS; i++) {
            sum += twice.applyAsInt(i);
        }
        return sum;
    }

    /** JMH's warm-up goes by time, in which too few calls are made for the JIT to finish. */
    private static void warmUp(IntUnaryOperator first, IntUnaryOperator second) {
        for (int i = 0; i < Inputs.size(150); i++) {
            round(first);
            round(second);
        }
    }

    /** A bus with the service in C, which ends with it. */
    private static final class Stage implements AutoCloseable {
        final Scratch scratch = new Scratch();
        final PrivateBus daemon;

        Stage() {
            try {
                daemon = new PrivateBus(scratch.path());
                Command service = Command.of(Inputs.peers().resolve("bus"), daemon.address);
                requireNonNull(service.builder().start().inputReader(UTF_8).readLine(), "the service did not start");
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        }

        @Override
        public void close() {
            daemon.close();
            scratch.close();
        }
    }

    @BusInterface("bench.Doubler")
    public interface Doubler {
        int twice(int number);
    }

    public static class ToC extends AgainstSdBus {
        public ToC() {
            super(IN_C, IN_C);
        }
    }

    public static class BothEnds extends AgainstSdBus {
        public BothEnds() {
            super(OWN, "bench.InThread");
        }
    }

    public abstract static class AgainstSdBus extends Turns {
        private final Stage stage = new Stage();
        private final Bus server = Bus.open(stage.daemon.address);
        private final Bus client = Bus.open(stage.daemon.address);
        private final InC callHundred = new InC("bus.so", "call_hundred");
        private final Doubler doubler;
        private final String theirs;

        AgainstSdBus(String ours, String theirs) {
            this.theirs = theirs;
            server.export("/", Doubler.class, number -> 2 * number);
            server.requestName(OWN);
            doubler = client.proxy(ours, "/", Doubler.class);
            new InC("bus.so", "prepare").call(stage.daemon.address);
            warmUp(doubler::twice, doubler::twice);
        }

        @Override
        public long ours() {
            return round(doubler::twice);
        }

        @Override
        public long peer() {
            return callHundred.call(theirs);
        }

        @TearDown
        public void close() {
            client.close();
            server.close();
            stage.close();
        }
    }

    @DBusInterfaceName("bench.Doubler")
    public interface TheirDoubler extends DBusInterface {
        @DBusMemberName("Twice")
        int twice(int number);
    }

    public static class TheirService implements TheirDoubler {
        @Override
        public int twice(int number) {
            return 2 * number;
        }

        @Override
        public String getObjectPath() {
            return "/";
        }
    }

    @State(Scope.Thread)
    public static class DbusJava {
        private final Stage stage = new Stage();
        private final DBusConnection server;
        private final DBusConnection client;
        private final TheirDoubler inC;
        private final TheirDoubler own;

        public DbusJava() {
            // Without a configuration, Logback would print every message that dbus-java logs.
            ((ch.qos.logback.classic.Logger) org.slf4j.LoggerFactory.getLogger("ROOT"))
                    .setLevel(ch.qos.logback.classic.Level.OFF);
            try {
                server = DBusConnectionBuilder.forAddress(stage.daemon.address)
                        .withShared(false)
                        .build();
                client = DBusConnectionBuilder.forAddress(stage.daemon.address)
                        .withShared(false)
                        .build();
                server.exportObject(new TheirService());
                server.requestBusName(OWN);
                inC = client.getRemoteObject(IN_C, "/", TheirDoubler.class);
                own = client.getRemoteObject(OWN, "/", TheirDoubler.class);
            } catch (DBusException e) {
                throw new IllegalStateException(e);
            }
            warmUp(inC::twice, own::twice);
        }

        @Benchmark
        public long toC() {
            return round(inC::twice);
        }

        @Benchmark
        public long bothEnds() {
            return round(own::twice);
        }

        @TearDown
        public void close() throws IOException {
            client.close();
            server.close();
            stage.close();
        }
    }
}

package dev.spelunk.udev;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.spelunk.rigs.Blocked;
import dev.spelunk.rigs.Command;
import dev.spelunk.rigs.Hotplug;
import dev.spelunk.rigs.Rig;
import dev.spelunk.udev.DeviceEvent.Action;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class MonitorTest {
    private static final Duration LONG = Duration.ofMinutes(1);
    private static final MonitorOptions NET = MonitorOptions.defaults().subsystem("net");
    private static final String ADD = "ip link add v0 type veth peer name v1";

    @ParameterizedTest
    @ValueSource(
            strings = {"kernelEvents", "noDaemon", "waking", "overflow", "trackingUnderChurn", "trackingAfterOverflow"})
    void withoutADaemon(String scenario) {
        Hotplug.withoutDaemon(Command.inside(MonitorTest.class, scenario)).succeed();
    }

    @Test
    void withADaemon() {
        Hotplug.withDaemon(Command.inside(MonitorTest.class, "daemonEvents")).succeed();
    }

    @Test
    void aBufferThatIsTooLargeForThisUserNamesTheCure() {
        Command monitor = Command.inside(MonitorTest.class, "largeBuffer")
                .under("setpriv", "--bounding-set", "-net_admin", "--inh-caps", "-net_admin");
        Hotplug.withoutDaemon(monitor).succeed();
    }

    static void largeBuffer() {
        try (Udev udev = Udev.open();
                Monitor capped = udev.monitor(NET)) {
            assertThat(capped.origin()).isEqualTo(Monitor.Origin.KERNEL);
            assertThatThrownBy(() -> udev.monitor(NET.bufferSize(1_000_000_000)))
                    .hasMessageEndingWith("(EPERM); ask for less, or raise the sysctl net.core.rmem_max");
        }
    }

    private static void run(String script) {
        Command.shell(script).succeed();
    }

    private static String brief(DeviceEvent event) {
        return event.field("action") + " " + event.device().sysname();
    }

    static void kernelEvents() {
        try (Udev udev = Udev.open();
                Monitor monitor = udev.monitor(NET);
                Monitor wireless = udev.monitor(MonitorOptions.defaults().subsystem("net", "wlan"));
                Monitor either = udev.monitor(NET.subsystem("net", "wlan"));
                Monitor starred = udev.track(MonitorOptions.defaults().subsystem("n*"))) {
            run(ADD + "; echo change > /sys/class/net/v0/uevent; ip link set v0 name v2; ip link del v2");
            List<DeviceEvent> events =
                    monitor.events(Duration.ZERO).where("sysname != 'v1'").toList();
            assertThat(events).map(MonitorTest::brief).containsExactly("add v0", "change v0", "move v2", "remove v2");
            assertThat(events)
                    .map(DeviceEvent::seqnum)
                    .isSorted()
                    .doesNotContain(0L)
                    .doesNotHaveDuplicates();
            assertThat(monitor.origin()).isEqualTo(Monitor.Origin.KERNEL);
            assertThat(wireless.events(Duration.ZERO).count()).isZero();
            assertThat(either.events(Duration.ZERO).toList()).containsAll(events);
            assertThat(starred.events(Duration.ZERO).count()).isZero();
        }
    }

    static void noDaemon() {
        run("mkdir /run/udev; touch /run/udev/control");
        try (Udev udev = Udev.open()) {
            assertThat(udev.isDaemonRunning()).isFalse();
            assertThat(udev.settle(Duration.ZERO)).isTrue();
            assertThatThrownBy(() -> udev.monitor(NET.from(Monitor.Origin.UDEV)))
                    .hasMessageContaining("no udev daemon runs here");
            assertThatThrownBy(() -> udev.monitor(NET.tag("seat"))).hasMessageContaining("no udev daemon runs here");
        }
    }

    static void daemonEvents() {
        MonitorOptions eitherTag =
                MonitorOptions.defaults().tag("ladder").tag("rope").tag("winch");
        try (Udev udev = Udev.open();
                Monitor tagged = udev.monitor(eitherTag)) {
            run("udevadm control --stop-exec-queue; " + ADD);
            Rig.eventually("the daemon has queued the events", () -> !udev.settle(Duration.ZERO));
            Blocked<Boolean> settling = Blocked.on(() -> udev.settle(LONG));
            run("udevadm control --start-exec-queue");
            assertThat(settling.result()).isTrue();
            assertThat(tagged.origin()).isEqualTo(Monitor.Origin.UDEV);
            Device device = tagged.feed().next(LONG).orElseThrow().device();
            assertThat(List.of(device.sysname(), device.field("CAVE"), device.tags(), device.isInitialized()))
                    .containsExactly("v0", "deep", List.of("rope"), true);
            assertThat(tagged.feed().next(Duration.ZERO)).isEmpty();
            assertThat(udev.track(eitherTag)
                            .events(Duration.ZERO)
                            .map(MonitorTest::brief)
                            .toList())
                    .containsExactly("present v0");
            // As in a service with ProcSubset=pid, which has no /proc/net. Only the real root may mount this.
            run("mount -t proc -o subset=pid proc /proc || true");
            assertThat(udev.isDaemonRunning()).isTrue();
        }
    }

    static void waking() {
        Udev udev = Udev.open();
        Monitor monitor = udev.monitor(NET);
        Blocked<Long> woken = Blocked.on(() -> monitor.events().take(2).count());
        run(ADD);
        assertThat(woken.result()).isEqualTo(2);
        Blocked<Long> interrupted = Blocked.on(() -> monitor.events().count());
        interrupted.thread().interrupt();
        assertThatThrownBy(interrupted::result).hasMessageContaining("EINTR");
        Blocked<Long> closed = Blocked.on(() -> monitor.events().count());
        udev.close();
        assertThat(closed.result()).isZero();
        assertThatThrownBy(() -> monitor.events().count()).isInstanceOf(IllegalStateException.class);
    }

    // Not through lo, whose files belong to the real root even in a namespace of our own.
    private static final String FLOOD = "for i in {1..200}; do echo change > /sys/class/net/a0/uevent; done";

    static void overflow() {
        run("ip link add a0 type veth peer name a1");
        try (Udev udev = Udev.open();
                Monitor monitor = udev.monitor(NET.bufferSize(4096))) {
            run(FLOOD);
            assertThatThrownBy(() -> monitor.events().where("action == 'add'").count())
                    .hasMessageContaining("(ENOBUFS); events were lost");
            assertThat(monitor.events(Duration.ZERO).count()).isBetween(1L, 199L);
        }
    }

    static void trackingAfterOverflow() {
        run("ip link add a0 type veth peer name a1; ip link add b0 type veth peer name b1");
        try (Udev udev = Udev.open();
                Monitor monitor = udev.track(NET.bufferSize(4096))) {
            assertThat(monitor.events(Duration.ZERO).map(MonitorTest::brief).toList())
                    .contains("present a0", "present lo");
            // What only these two events said of their devices is no change when the scan does not say it.
            run("ip link set b0 name b2; echo change > /sys/class/net/b1/uevent");
            assertThat(monitor.events(Duration.ZERO).map(MonitorTest::brief).toList())
                    .containsExactly("move b2", "change b1");
            run(FLOOD + "; ip link del a0; " + ADD);
            assertThatThrownBy(() -> monitor.events().count()).hasMessageContaining("ENOBUFS");
            assertThat(monitor.events(Duration.ZERO).map(MonitorTest::brief).toList())
                    .containsExactlyInAnyOrder("remove a0", "remove a1", "add v0", "add v1");
        }
    }

    /** Trackers start while interfaces come, are renamed and go; each has to end up with what is really there. */
    static void trackingUnderChurn() {
        CompletableFuture<Void> churn = CompletableFuture.runAsync(
                () -> run(
                        "for i in {1..20}; do ip link add a$i type veth peer name b$i; ip link set a$i name c$i; ((i % 4 == 0)) || ip link del b$i; done"));
        try (Udev udev = Udev.open()) {
            List<Monitor> trackers = new ArrayList<>();
            while (!churn.isDone() && trackers.size() < 300) {
                trackers.add(udev.track(NET));
            }
            churn.join();
            for (Monitor tracker : trackers) {
                Set<String> told = new HashSet<>();
                tracker.events(Duration.ZERO).forEach(event -> replay(event, told));
                assertThat(told)
                        .isEqualTo(udev.devices()
                                .where("subsystem == 'net'")
                                .map(Device::devpath)
                                .toSet())
                        .hasSizeGreaterThan(10);
            }
        }
    }

    private static void replay(DeviceEvent event, Set<String> told) {
        String path = event.device().devpath();
        boolean consistent = switch (event.action()) {
            case PRESENT, ADD -> told.add(path);
            case REMOVE -> told.remove(path);
            case MOVE -> told.remove(event.device().property("DEVPATH_OLD").orElseThrow()) && told.add(path);
            default -> told.contains(path);
        };
        assertThat(consistent).as("%s after %s", brief(event), told).isTrue();
        assertThat(event.action()).isNotEqualTo(Action.OTHER);
    }
}

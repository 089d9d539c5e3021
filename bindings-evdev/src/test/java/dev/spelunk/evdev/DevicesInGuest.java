package dev.spelunk.evdev;

import static dev.spelunk.evdev.Codes.ABS_MT_POSITION_X;
import static dev.spelunk.evdev.Codes.ABS_MT_SLOT;
import static dev.spelunk.evdev.Codes.ABS_MT_TRACKING_ID;
import static dev.spelunk.evdev.Codes.ABS_X;
import static dev.spelunk.evdev.Codes.BTN_LEFT;
import static dev.spelunk.evdev.Codes.BTN_SOUTH;
import static dev.spelunk.evdev.Codes.EV_ABS;
import static dev.spelunk.evdev.Codes.EV_FF;
import static dev.spelunk.evdev.Codes.EV_KEY;
import static dev.spelunk.evdev.Codes.EV_LED;
import static dev.spelunk.evdev.Codes.EV_REL;
import static dev.spelunk.evdev.Codes.EV_REP;
import static dev.spelunk.evdev.Codes.EV_SW;
import static dev.spelunk.evdev.Codes.EV_SYN;
import static dev.spelunk.evdev.Codes.FF_RUMBLE;
import static dev.spelunk.evdev.Codes.KEY_A;
import static dev.spelunk.evdev.Codes.KEY_B;
import static dev.spelunk.evdev.Codes.KEY_LEFTSHIFT;
import static dev.spelunk.evdev.Codes.KEY_Z;
import static dev.spelunk.evdev.Codes.LED_CAPSL;
import static dev.spelunk.evdev.Codes.REL_X;
import static dev.spelunk.evdev.Codes.REL_Y;
import static dev.spelunk.evdev.Codes.REP_DELAY;
import static dev.spelunk.evdev.Codes.REP_PERIOD;
import static dev.spelunk.evdev.Codes.SW_LID;
import static dev.spelunk.evdev.Codes.SYN_REPORT;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.spelunk.evdev.raw.LibEvdev;
import dev.spelunk.evdev.raw.input_event;
import dev.spelunk.fun.Seq;
import dev.spelunk.fun.SeqIterator;
import dev.spelunk.libc.Dir;
import dev.spelunk.libc.DirEntry;
import dev.spelunk.libc.Fd;
import dev.spelunk.libc.OpenFlag;
import dev.spelunk.libc.Stat;
import dev.spelunk.libc.raw.LibC;
import dev.spelunk.libc.system.SystemClock;
import dev.spelunk.rigs.Blocked;
import dev.spelunk.rigs.Command;
import dev.spelunk.rigs.Inner;
import dev.spelunk.rigs.Misuse;
import dev.spelunk.rigs.Rig;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@Inner
class DevicesInGuest {
    private static final Duration LONG = Duration.ofMinutes(2);

    private final Deque<AutoCloseable> opened = new ArrayDeque<>();
    private VirtualDevice virtual;
    private InputDevice device;

    @TempDir
    Path folder;

    private void plug(DeviceDescription description) {
        virtual = own(VirtualDevice.create(description));
        device = own(InputDevice.open(virtual.devnode()));
    }

    private <T extends AutoCloseable> T own(T owner) {
        opened.push(owner);
        return owner;
    }

    @AfterEach
    void closeAll() throws Exception {
        for (AutoCloseable owner : opened) {
            owner.close();
        }
    }

    /** One frame of type, code and value triples. */
    private void frame(int... triples) {
        for (int i = 0; i < triples.length; i += 3) {
            virtual.emit(triples[i], triples[i + 1], triples[i + 2]);
        }
        virtual.sync();
    }

    private static String brief(EventView event) {
        return event.codeName() + " " + event.value() + (event.isCatchUp() ? " late" : "");
    }

    private static List<String> pending(InputDevice from) {
        return from.events(Duration.ZERO).map(DevicesInGuest::brief).toList();
    }

    /** A plain libevdev reader of the same device, straight on the raw layer. */
    private final class Judge implements AutoCloseable {
        private final Fd fd = Fd.open(virtual.devnode(), OpenFlag.NON_BLOCKING);
        private final MemorySegment evdev = LibEvdev.libevdev_new();

        Judge() {
            assertThat(LibEvdev.libevdev_set_fd(evdev, fd.number())).isZero();
        }

        List<String> pending() {
            List<String> events = new ArrayList<>();
            try (Arena arena = Arena.ofConfined()) {
                MemorySegment event = input_event.allocate(arena);
                boolean syncing = false;
                while (true) {
                    int status = LibEvdev.libevdev_next_event(
                            evdev,
                            syncing ? LibEvdev.LIBEVDEV_READ_FLAG_SYNC() : LibEvdev.LIBEVDEV_READ_FLAG_NORMAL(),
                            event);
                    if (status >= 0) {
                        events.add(new EventCode(input_event.type(event), input_event.code(event)).name() + " "
                                + input_event.value(event) + (syncing ? " late" : ""));
                    } else if (!syncing) {
                        return events;
                    }
                    syncing = status == LibEvdev.LIBEVDEV_READ_STATUS_SYNC();
                }
            }
        }

        @Override
        public void close() {
            LibEvdev.libevdev_free(evdev);
            fd.close();
        }
    }

    @Test
    void aKeyboardRoundTrips() {
        plug(Samples.KEYBOARD);
        Instant before = Instant.now().minusMillis(1);
        assertThat(device.description()).isEqualTo(Samples.KEYBOARD);
        virtual.tap(KEY_A);
        frame(EV_KEY, 319, 1, EV_SW, SW_LID, 1);
        assertThat(device.state())
                .isEqualTo(new DeviceState(Set.of(319), Set.of(), Set.of(SW_LID), Map.of(), List.of()));
        assertThat(device.events().first().orElseThrow().time()).isBetween(before, Instant.now());
        assertThat(device.stateAsRead().keys()).containsExactly(KEY_A);
        assertThat(pending(device))
                .containsExactly("SYN_REPORT 0", "KEY_A 0", "SYN_REPORT 0", "319 1", "SW_LID 1", "SYN_REPORT 0");
        assertThatThrownBy(() -> virtual.tap(KEY_Z)).hasMessageContaining("has no EV_KEY KEY_Z");
        assertThat(InputDevice.list()
                        .where("name == 'Test keyboard' and product == 'abcd'")
                        .map(InputNode::path)
                        .toList())
                .containsExactly(virtual.devnode());
    }

    @Test
    void aMouseComesInFramesAndThroughTheView() {
        plug(Samples.MOUSE);
        frame(EV_REL, REL_X, -3, EV_REL, REL_Y, 4);
        frame(EV_KEY, BTN_LEFT, 1);
        assertThat(device.frames().first().orElseThrow().value(EV_REL, REL_X)).hasValue(-3);
        List<String> seen = new ArrayList<>();
        assertThat(device.forEachView(view -> seen.add(brief(view)) && view.type() != EV_SYN))
                .isFalse();
        assertThat(seen).containsExactly("BTN_LEFT 1", "SYN_REPORT 0");
        assertThat(device.forEachView(Duration.ofMillis(5), _ -> false)).isTrue();
    }

    @Test
    void aDroppedReleaseIsMadeUp() {
        plug(Samples.KEYBOARD);
        Judge judge = own(new Judge());
        frame(EV_KEY, KEY_LEFTSHIFT, 1);
        frame(EV_KEY, KEY_LEFTSHIFT, 2);
        assertThat(pending(device)).isEqualTo(judge.pending()).contains("KEY_LEFTSHIFT 2");
        assertThat(device.stateAsRead().keys()).containsExactly(KEY_LEFTSHIFT);
        frame(EV_KEY, KEY_LEFTSHIFT, 0, EV_KEY, KEY_B, 1);
        IntStream.range(0, 200).forEach(_ -> virtual.tap(KEY_A));
        assertThat(pending(device))
                .isEqualTo(judge.pending())
                .containsExactly("SYN_DROPPED 0", "KEY_LEFTSHIFT 0 late", "KEY_B 1 late", "SYN_REPORT 0 late");
        virtual.tap(KEY_A);
        assertThat(pending(device)).isEqualTo(judge.pending()).startsWith("KEY_A 1");
    }

    @Test
    void randomTouchesWithDropsAreLibevdevs() {
        plug(Samples.SCREEN);
        assertThat(device.description()).isEqualTo(Samples.SCREEN);
        Judge judge = own(new Judge());
        Random random = new Random(3);
        boolean[] down = new boolean[4];
        int drops = 0;
        for (int round = 0, id = 0; round < 12; round++) {
            for (int step = 0; step < (round % 2 == 0 ? 5 : 300); step++) {
                int slot = random.nextInt(4);
                virtual.emit(EV_ABS, ABS_MT_SLOT, slot);
                if (!down[slot] || random.nextInt(4) == 0) {
                    down[slot] = !down[slot];
                    virtual.emit(EV_ABS, ABS_MT_TRACKING_ID, down[slot] ? ++id : -1);
                }
                frame(EV_ABS, ABS_MT_POSITION_X, random.nextInt(9999), EV_ABS, ABS_X, random.nextInt(999));
            }
            List<String> ours = pending(device);
            drops += ours.contains("SYN_DROPPED 0") ? 1 : 0;
            assertThat(ours).isEqualTo(judge.pending());
            assertThat(device.stateAsRead()).isEqualTo(device.state());
        }
        assertThat(drops).isEqualTo(6);
    }

    @Test
    void theSlotIsRightAfterADropThatChangedNothingElse() {
        plug(Samples.SCREEN);
        frame(EV_ABS, ABS_MT_SLOT, 2, EV_ABS, ABS_MT_TRACKING_ID, 1);
        assertThat(pending(device)).startsWith("ABS_MT_SLOT 2");
        IntStream.rangeClosed(-1000, 0).forEach(x -> frame(EV_ABS, ABS_MT_SLOT, 0, EV_ABS, ABS_MT_POSITION_X, -x));
        assertThat(pending(device)).containsExactly("SYN_DROPPED 0", "ABS_MT_SLOT 0 late", "SYN_REPORT 0 late");
    }

    @Test
    void aGrabKeepsEventsFromOthersUntilClose() {
        plug(Samples.KEYBOARD);
        InputDevice other = own(InputDevice.open(virtual.devnode()));
        frame(EV_KEY, KEY_B, 1);
        assertThat(device.grabWhenIdle(Duration.ofMillis(5))).isFalse();
        Blocked<Boolean> grabbing = Blocked.on(() -> device.grabWhenIdle(LONG));
        frame(EV_KEY, KEY_B, 0);
        assertThat(grabbing.result()).isTrue();
        virtual.tap(KEY_A);
        assertThat(pending(other)).containsExactly("KEY_B 1", "SYN_REPORT 0", "KEY_B 0", "SYN_REPORT 0");
        assertThat(pending(device)).hasSize(8);
        assertThatThrownBy(other::grab).hasMessageEndingWith("(EBUSY); another program has grabbed it");
        device.grab();
        // The kernel would keep the grab for as long as any copy of the descriptor is open.
        own(device.fd().duplicate());
        device.close();
        other.grab();
        other.ungrab();
    }

    @Test
    void waitingToGrabNoticesAReleaseThatAnotherGrabHides() {
        plug(Samples.KEYBOARD);
        own(InputDevice.open(virtual.devnode())).grab();
        frame(EV_KEY, KEY_B, 1);
        Blocked<Boolean> grabbing = Blocked.on(() -> device.grabWhenIdle(LONG));
        frame(EV_KEY, KEY_B, 0);
        assertThatThrownBy(grabbing::result).hasMessageContaining("EBUSY");
    }

    @Test
    void closingTheLentDescriptorDoesNotHarmTheDevice() {
        plug(Samples.MOUSE);
        device.fd().close();
        own(Fd.memfd("takes the number"));
        frame(EV_REL, REL_X, 1);
        assertThat(pending(device)).containsExactly("REL_X 1", "SYN_REPORT 0");
    }

    @Test
    void closingReleasesEveryDescriptorAtOnce() {
        int before = Rig.openDescriptors();
        plug(Samples.MOUSE);
        assertThat(device.state()).isEqualTo(DeviceState.NONE);
        Fd lent = device.fd();
        device.close();
        virtual.close();
        assertThat(lent.isOpen()).isFalse();
        assertThat(Rig.openDescriptors()).isLessThanOrEqualTo(before);
    }

    @Test
    void aJoystickNodeIsRefusedWithTheCure() {
        plug(DeviceDescription.named("Test stick").with(EV_KEY, BTN_SOUTH).withAxis(ABS_X, AxisRange.of(0, 9)));
        Optional<String> node = Dir.walk(Path.of("/sys/class/input")
                        .resolve(virtual.devnode().getFileName())
                        .resolve("device"))
                .where("depth == 1 and name like 'js*'")
                .map(DirEntry::name)
                .first();
        Rig.require(node.isPresent(), "the module joydev");
        assertThatThrownBy(() -> InputDevice.open(Path.of("/dev/input", node.orElseThrow())))
                .hasMessageContaining("(EINVAL); it is not an input event device: open a /dev/input/event* node");
    }

    @Test
    void aVirtualDeviceWhoseNodeCannotBeFoundIsRefusedAndReleased() {
        Command.of("mount", "-t", "tmpfs", "none", "/sys/devices").succeed();
        opened.push(() -> Command.of("umount", "/sys/devices").succeed());
        int before = Rig.openDescriptors();
        assertThatThrownBy(() -> VirtualDevice.create(Samples.MOUSE))
                .hasMessageEndingWith("(ENODEV); load the module evdev, and mount /sys");
        assertThat(Rig.openDescriptors()).isLessThanOrEqualTo(before);
    }

    @Test
    void creatingWaitsForUdevsRecordOfTheNode() {
        // The records of earlier devices are still there.
        Command.shell("""
                mount -t tmpfs none /run; mkdir -p /run/udev/data; touch /run/udev/control
                for minor in $(seq 64 80); do echo I:1 > /run/udev/data/c13:$minor; done
                """).succeed();
        opened.push(() -> Command.of("umount", "/run").succeed());
        long start = System.nanoTime();
        CompletableFuture<Command.Result> udev =
                CompletableFuture.supplyAsync(() -> Command.shell("""
                until grep -qsx Awaited /sys/class/input/event*/device/name; do sleep 0.1; done
                sleep 0.5
                for number in $(cat /sys/class/input/event*/dev); do : > /run/udev/data/c$number; done
                """).succeed());
        virtual = own(VirtualDevice.create(Samples.MOUSE.withName("Awaited")));
        boolean recorded = Stat.of(Path.of("/run/udev/data/c"
                                + Stat.of(virtual.devnode()).specialDevice().orElseThrow()))
                        .size()
                == 0;
        boolean outOfPatience =
                System.nanoTime() - start >= Duration.ofSeconds(5).toNanos();
        udev.join();
        assertThat(recorded || outOfPatience).isTrue();
    }

    @Test
    void aReplayAtFullSpeedCountsWhatItSentAndEndsOnAnInterrupt() {
        plug(Samples.MOUSE);
        Seq<InputEvent> events = Seq.of(
                InputEvent.of(0, EV_SYN, Codes.SYN_DROPPED, 0),
                InputEvent.of(0, EV_KEY, KEY_A, 1),
                InputEvent.of(0, EV_REL, REL_X, 1));
        assertThat(virtual.replay(events, Double.POSITIVE_INFINITY)).isOne();
        Thread.currentThread().interrupt();
        Throwable ended = catchThrowable(() -> virtual.replay(events, Double.POSITIVE_INFINITY));
        assertThat(Thread.interrupted()).isTrue();
        assertThat(ended).hasMessageContaining("EINTR");
    }

    @Test
    void unpluggingCloseAndInterruptEachEndARead() {
        plug(Samples.MOUSE);
        InputDevice closed = own(InputDevice.open(virtual.devnode()));
        Blocked<Long> interrupted = Blocked.on(() -> closed.events().count());
        interrupted.thread().interrupt();
        assertThatThrownBy(interrupted::result).hasMessageContaining("EINTR");
        Blocked<Long> closing = Blocked.on(() -> closed.events().count());
        Blocked<Boolean> unplugging = Blocked.on(() -> device.forEachView(_ -> true));
        closed.close();
        assertThat(closing.result()).isZero();
        virtual.close();
        assertThat(unplugging.result()).isTrue();
        assertThat(List.of(closed.isUnplugged(), device.isUnplugged())).containsExactly(false, true);
        assertThat(device.events().count()).isZero();
        assertThatThrownBy(device::state).hasMessageContaining("ENODEV");
        assertThatThrownBy(() -> closed.events().count()).isInstanceOf(IllegalStateException.class);
    }

    @Test
    void mergedDevicesOutliveOneAnother() {
        plug(Samples.MOUSE);
        VirtualDevice mouse = virtual;
        InputDevice first = device;
        plug(Samples.KEYBOARD);
        Blocked<List<Optional<Path>>> merged = Blocked.on(() -> InputDevice.merge(List.of(first, device))
                .where("value == 1")
                .map(InputEvent::source)
                .take(2)
                .toList());
        mouse.tap(BTN_LEFT);
        Rig.eventually("the click is read", () -> !first.fd().awaitReadable(Duration.ZERO));
        mouse.close();
        virtual.tap(KEY_A);
        assertThat(merged.result()).containsExactly(Optional.of(mouse.devnode()), Optional.of(virtual.devnode()));
    }

    @Test
    void setsLedsRepeatClockAndRanges() {
        plug(Samples.KEYBOARD.with(EV_REP, REP_DELAY, REP_PERIOD).withAllOf(Samples.SCREEN));
        device.setClock(SystemClock.MONOTONIC);
        device.setLed(LED_CAPSL, true);
        assertThat(device.state().leds()).containsExactly(LED_CAPSL);
        assertThat(virtual.feedback()
                        .seq(LONG)
                        .filter(event -> event.type() == EV_LED && event.value() == 1)
                        .first()
                        .map(InputEvent::code))
                .contains(LED_CAPSL);
        assertThat(device.events().first().orElseThrow().micros() / 1000)
                .isBetween(1L, SystemClock.MONOTONIC.now().toMillis());
        InputDevice.KeyRepeat repeat = new InputDevice.KeyRepeat(Duration.ofMillis(400), Duration.ofMillis(50));
        device.setKeyRepeat(repeat);
        device.setAxis(ABS_X, AxisRange.of(1, 2));
        InputDevice other = own(InputDevice.open(virtual.devnode()));
        assertThat(other.keyRepeat()).contains(repeat);
        assertThat(other.description()).isEqualTo(device.description());
        assertThat(other.description().axes()).containsEntry(ABS_X, AxisRange.of(1, 2));
    }

    @Test
    void aRumbleReachesTheDevice() {
        plug(DeviceDescription.named("Test pad").with(EV_KEY, BTN_SOUTH).with(EV_FF, FF_RUMBLE));
        Rumble.Effect effect = new Rumble.Effect(1, 0.2, Duration.ofMillis(250));
        Rumble rumble = device.uploadRumble(effect);
        assertThat(virtual.rumble(rumble.id())).contains(effect);
        rumble.play(2);
        rumble.stop();
        assertThat(virtual.feedback()
                        .seq(LONG)
                        .take(2)
                        .map(event -> event.typeName() + " " + event.value())
                        .toList())
                .containsExactly("EV_FF 2", "EV_FF 0");
        rumble.close();
        assertThat(virtual.rumble(rumble.id())).isEmpty();
        assertThatThrownBy(rumble::stop).isInstanceOf(IllegalStateException.class);
        Rumble brief = own(device.uploadRumble(new Rumble.Effect(1, 1, Duration.ofNanos(1))));
        assertThat(virtual.rumble(brief.id()).map(Rumble.Effect::length))
                .as("zero would never stop")
                .contains(Duration.ofMillis(1));
    }

    @Test
    void aRecordingReplaysAtItsPaceAndEvemuMakesTheSameDeviceOfIt() throws IOException {
        Path file = folder.resolve("screen.events");
        try (Recorder recorder = Recorder.create(file, Samples.SCREEN, DeviceState.NONE)) {
            for (int i = 1; i <= 2; i++) {
                recorder.write(InputEvent.of(i * 400_000L, EV_ABS, ABS_X, 100 * i));
                recorder.write(InputEvent.of(i * 400_000L, EV_SYN, SYN_REPORT, 0));
            }
        }
        Recording recording = Recording.read(file);
        plug(recording.description());
        long start = System.nanoTime();
        assertThat(virtual.replay(recording.events(), 2)).isEqualTo(4);
        assertThat(Duration.ofNanos(System.nanoTime() - start)).isGreaterThanOrEqualTo(Duration.ofMillis(200));
        assertThat(pending(device)).containsExactly("ABS_X 100", "SYN_REPORT 0", "ABS_X 200", "SYN_REPORT 0");
        Blocked<Long> slow = Blocked.on(() -> virtual.replay(recording.events(), 1e-6));
        virtual.close();
        assertThatThrownBy(slow::result).isInstanceOf(IllegalStateException.class);

        Process evemu = Command.of("evemu-device", file).builder().start();
        opened.push(evemu::destroy);
        Path node = Path.of(evemu.inputReader().readLine().replace("Test screen: ", ""));
        assertThat(own(InputDevice.open(node)).description()).isEqualTo(Samples.SCREEN);
    }

    @Test
    void ownersWithstandMisuse() {
        plug(Samples.MOUSE.with(EV_FF, FF_RUMBLE));
        Misuse.check(() -> InputDevice.open(virtual.devnode()), InputDevice::state);
        Misuse.check(() -> VirtualDevice.create(virtual.description()), VirtualDevice::sync);
        Misuse.check(() -> device.uploadRumble(new Rumble.Effect(0, 0, Duration.ZERO)), Rumble::stop);
    }

    @Test
    void unpluggingReleasesKeysAndTouches() {
        plug(Samples.SCREEN.with(EV_KEY, KEY_LEFTSHIFT));
        frame(EV_KEY, KEY_LEFTSHIFT, 1, EV_ABS, ABS_MT_SLOT, 2, EV_ABS, ABS_MT_TRACKING_ID, 9);
        assertThat(pending(device)).hasSize(4);
        virtual.close();
        assertThat(device.events().map(DevicesInGuest::brief).toList())
                .containsExactly(
                        "ABS_MT_SLOT 2 late",
                        "ABS_MT_TRACKING_ID -1 late",
                        "KEY_LEFTSHIFT 0 late",
                        "SYN_REPORT 0 late");
        assertThat(device.isUnplugged()).isTrue();
    }

    @Test
    void touchesAreRightAfterALoss() {
        plug(Samples.SCREEN);
        try (SeqIterator<String> touches =
                device.touches(LONG).map(TouchesAndAxesTest::brief).iterator()) {
            frame(EV_ABS, ABS_MT_TRACKING_ID, 1, EV_ABS, ABS_MT_POSITION_X, 5);
            assertThat(touches.next()).isEqualTo("DOWN 1 5,0 0");
            IntStream.rangeClosed(1, 600).forEach(x -> frame(EV_ABS, ABS_MT_POSITION_X, x));
            frame(EV_ABS, ABS_MT_TRACKING_ID, -1);
            assertThat(touches.next()).isEqualTo("UP 1 5,0 0");
            frame(EV_ABS, ABS_MT_TRACKING_ID, 2);
            assertThat(touches.next()).isEqualTo("DOWN 2 600,0 0");
            virtual.close();
            assertThat(touches.next()).isEqualTo("UP 2 600,0 0");
        }
    }

    @Test
    void aCloneStartsWhereItsOriginalIs() {
        plug(Samples.SCREEN);
        frame(EV_ABS, ABS_X, 500, EV_ABS, ABS_MT_SLOT, 2, EV_ABS, ABS_MT_POSITION_X, 1);
        plug(own(InputDevice.open(virtual.devnode())).description().withPhysicalPath("remapper/0"));
        frame(EV_ABS, ABS_MT_TRACKING_ID, 7);
        assertThat(device.description().physicalPath()).contains("remapper/0");
        assertThat(device.state().axes()).containsEntry(ABS_X, 500);
        assertThat(device.state().slots().get(2)).containsEntry(ABS_MT_TRACKING_ID, 7);
        assertThatThrownBy(() -> VirtualDevice.create(Samples.SCREEN.withAxis(ABS_MT_SLOT, AxisRange.of(0, 100))))
                .hasMessageStartingWith("ABS_MT_SLOT");
    }

    @Test
    void aReplayGivesTheRecordedEventsOfAnyDevice() {
        Path file = folder.resolve("awkward.events");
        DeviceDescription awkward = Samples.KEYBOARD
                .withName("é".repeat(50))
                .with(EV_REP, REP_DELAY)
                .withAxis(ABS_X, new AxisRange(0, 999, 8, 2000, 0))
                .withAxis(ABS_MT_SLOT, AxisRange.of(0, 255));
        try (Recorder recorder = Recorder.create(file, awkward, DeviceState.NONE)) {
            for (int step = 0; step < 3; step++) {
                recorder.write(InputEvent.of(step * 300_000L, EV_KEY, KEY_A, (step + 1) % 3));
                recorder.write(InputEvent.of(step * 300_000L, EV_ABS, ABS_X, 500 + step));
                recorder.write(InputEvent.of(step * 300_000L, EV_SYN, SYN_REPORT, 0));
            }
        }
        Recording recording = Recording.read(file);
        plug(recording.description());
        virtual.replay(recording.events(), 1);
        assertThat(device.description().name()).isEqualTo("é".repeat(39));
        assertThat(pending(device))
                .isEqualTo(recording.events().map(DevicesInGuest::brief).toList());
    }

    @Test
    void aPlatformThreadsWaitEndsOnAnInterruptAnEventAndAClose() throws Exception {
        plug(Samples.MOUSE);
        BlockingQueue<String> seen = new LinkedBlockingQueue<>();
        Thread reader = Thread.ofPlatform().start(() -> {
            seen.add(catchThrowable(() -> device.events().count()).getMessage() + Thread.interrupted());
            device.events().forEach(event -> seen.add(brief(event)));
        });
        Runnable asleep = () -> Rig.eventually(
                "the reader is in poll",
                () -> Arrays.stream(reader.getStackTrace())
                        .anyMatch(call -> call.getClassName().endsWith("Interruption")));
        asleep.run();
        reader.interrupt();
        assertThat(seen.poll(1, TimeUnit.MINUTES)).contains("EINTR").endsWith("true");
        asleep.run();
        frame(EV_REL, REL_X, 1);
        assertThat(seen.poll(1, TimeUnit.MINUTES)).isEqualTo("REL_X 1");
        asleep.run();
        device.close();
        assertThat(reader.join(LONG)).isTrue();
    }

    private static String next(InputWatcher watcher) {
        return switch (watcher.feed().next(LONG).orElseThrow()) {
            case InputChange.Arrived(InputDevice from) ->
                "+" + from.description().name();
            case InputChange.Reported(InputDevice _, InputEvent event) -> brief(event);
            case InputChange.Removed(InputDevice from) ->
                "-" + from.description().name();
        };
    }

    @Test
    void aWatcherFollowsTheDevicesThatPassItsQuery() {
        plug(Samples.MOUSE.withName("Watched 1"));
        InputWatcher watcher = own(InputWatcher.open("name like ? and kinds == 'mouse'", "Watched*"));
        assertThat(next(watcher)).isEqualTo("+Watched 1");
        frame(EV_KEY, BTN_LEFT, 1);
        assertThat(List.of(next(watcher), next(watcher))).containsExactly("BTN_LEFT 1", "SYN_REPORT 0");
        own(VirtualDevice.create(Samples.SCREEN.withName("Watched screen")));
        device.close();
        virtual.close();
        assertThat(List.of(next(watcher), next(watcher), next(watcher)))
                .containsExactly("BTN_LEFT 0 late", "SYN_REPORT 0 late", "-Watched 1");
        plug(Samples.MOUSE.withName("Watched 2"));
        assertThat(next(watcher)).isEqualTo("+Watched 2");
        assertThatThrownBy(() -> InputWatcher.open("kinds == 'mous'")).hasMessageContaining("mouse");
    }

    @Test
    void aWatcherTakesANodeWhosePermissionsComeLate() {
        InputWatcher watcher = own(InputWatcher.open(node -> node.name().equals("Late")));
        virtual = own(VirtualDevice.create(Samples.MOUSE.withName("Late")));
        Function<Duration, Optional<InputChange>> asNobody = timeout -> {
            // This changes the rights of one thread only.
            LibC.syscall.makeInvoker(LibC.C_LONG).apply(LibC.SYS_setfsuid(), 65534L);
            try {
                return watcher.feed().next(timeout);
            } finally {
                LibC.syscall.makeInvoker(LibC.C_LONG).apply(LibC.SYS_setfsuid(), 0L);
            }
        };
        assertThat(asNobody.apply(Duration.ofMillis(200))).isEmpty();
        Command.of("chmod", "go+r", virtual.devnode()).succeed();
        assertThat(asNobody.apply(LONG)).containsInstanceOf(InputChange.Arrived.class);
    }
}

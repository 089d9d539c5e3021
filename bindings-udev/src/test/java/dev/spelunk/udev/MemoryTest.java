package dev.spelunk.udev;

import static org.assertj.core.api.Assertions.assertThat;

import dev.spelunk.libc.raw.LibC;
import dev.spelunk.rigs.Command;
import dev.spelunk.rigs.Hotplug;
import java.lang.foreign.Arena;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.foreign.MemoryLayout;
import java.lang.foreign.MemorySegment;
import java.lang.invoke.MethodHandle;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** libudev's references are counted by hand, so malloc's own figure is the judge. */
class MemoryTest {
    private static final int USES = 50;

    @Test
    void scansLookUpsAndEventsGiveTheirMemoryBack() {
        // Without its compilers, a JVM that is warm allocates next to nothing.
        Hotplug.withoutDaemon(Command.inside(MemoryTest.class, "rounds").env("JAVA_TOOL_OPTIONS", "-Xint"))
                .succeed();
    }

    static void rounds() throws Throwable {
        Linker linker = Linker.nativeLinker();
        MethodHandle mallinfo = linker.downcallHandle(
                linker.defaultLookup().findOrThrow("mallinfo2"),
                FunctionDescriptor.of(MemoryLayout.structLayout(MemoryLayout.sequenceLayout(10, LibC.C_LONG))));
        List<Long> inUse = new ArrayList<>();
        Command.shell("ip link add v0 type veth peer name v1").succeed();
        try (Udev udev = Udev.open();
                Monitor monitor = udev.monitor(MonitorOptions.defaults().subsystem("net"));
                Arena arena = Arena.ofConfined()) {
            Device device = udev.devices()
                    .where("subsystem == 'net' and sysname == 'v0'")
                    .toList()
                    .getFirst();
            for (int round = 0; round < 8; round++) {
                for (int use = 0; use < USES; use++) {
                    device.attributes().write("uevent", "change");
                    assertThat(monitor.feed().next(Duration.ofMinutes(1))).isPresent();
                    assertThat(udev.devices()
                                    .where("subsystem == 'net' and sysname == 'lo'")
                                    .count())
                            .isOne();
                }
                // The eighth field is uordblks.
                inUse.add(((MemorySegment) mallinfo.invoke(arena)).getAtIndex(LibC.C_LONG, 7));
            }
        }
        assertThat(IntStream.range(1, inUse.size()).mapToObj(round -> inUse.get(round) - inUse.get(round - 1)))
                .as("the growth in each round")
                .anyMatch(bytes -> bytes < USES * 100);
    }
}

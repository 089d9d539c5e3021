package dev.spelunk.evdev;

import dev.spelunk.rigs.Guest;
import dev.spelunk.rigs.InnerTests;
import dev.spelunk.rigs.Rig;
import dev.spelunk.rigs.Slow;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;

class KernelTest {
    /** With SPELUNK_TEST_UINPUT=1 the devices are this machine's, and what they type reaches its desktop. */
    @Slow
    @TestFactory
    List<DynamicTest> withARealKernel() {
        Rig.requireTools("evemu-device");
        boolean here = "1".equals(System.getenv("SPELUNK_TEST_UINPUT")) && Files.isWritable(Path.of("/dev/uinput"));
        return here
                ? InnerTests.isolated("", DevicesInGuest.class, ReadersInGuest.class)
                : Guest.PLAIN.run(DevicesInGuest.class, ReadersInGuest.class);
    }
}

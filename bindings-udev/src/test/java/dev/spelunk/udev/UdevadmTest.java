package dev.spelunk.udev;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.spelunk.rigs.Command;
import dev.spelunk.rigs.MockMachine;
import dev.spelunk.rigs.Rig;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;

/** Every accessor against {@code udevadm info --export-db}, on real and recorded machines. */
class UdevadmTest {
    @Test
    void onThisMachine() {
        Rig.requireTools("udevadm");
        compare();
    }

    @Test
    void onTheMockMachine() {
        MockMachine.run(Command.inside(UdevadmTest.class, "compare")).succeed();
    }

    @TestFactory
    Stream<DynamicTest> onPublicRecordings() {
        return Rig.publicData("umockdev").stream()
                .map(file -> DynamicTest.dynamicTest(
                        file.getFileName().toString(),
                        () -> MockMachine.recorded(file, Command.inside(UdevadmTest.class, "compare"))
                                .succeed()));
    }

    static void compare() {
        Set<Set<String>> judge = new HashSet<>();
        for (String block : new String(
                        Command.of("udevadm", "info", "--export-db").succeed().bytes(), ISO_8859_1)
                .split("\n\n", 0)) {
            // The other lines repeat a property, or are the priority of links, which libudev keeps to itself.
            judge.add(block.lines()
                    .filter(line -> line.matches("(?s)[PMRUTDNSVE]: .*"))
                    .map(UdevadmTest::sortLists)
                    .collect(Collectors.toSet()));
        }
        try (Udev udev = Udev.open()) {
            assertThat(udev.devices().map(UdevadmTest::describe).toList())
                    .isNotEmpty()
                    .containsExactlyInAnyOrderElementsOf(judge);
        }
    }

    private static Set<String> describe(Device device) {
        List<String> lines = new ArrayList<>(
                List.of("P: " + device.devpath(), "M: " + device.sysname(), "U: " + device.subsystem()));
        assertThat(device.syspath()).isEqualTo("/sys" + device.devpath());
        device.sysnum().ifPresent(number -> lines.add("R: " + number));
        device.devtype().ifPresent(type -> lines.add("T: " + type));
        device.devnum().ifPresent(number -> lines.add("D: " + (device.isBlockDevice() ? "b " : "c ") + number));
        device.devnode().ifPresent(node -> lines.add("N: " + Path.of("/dev").relativize(node)));
        device.links().forEach(link -> lines.add("S: " + Path.of("/dev").relativize(link)));
        device.driver().ifPresent(driver -> lines.add("V: " + driver));
        for (String name : device.properties().keySet()) {
            lines.add(sortLists("E: " + name + "="
                    + new String(device.propertyBytes(name).orElseThrow().toArray(), ISO_8859_1)));
        }
        return Set.copyOf(lines);
    }

    // libudev joins these from hash sets, in another order in each process.
    private static String sortLists(String line) {
        return line.matches("E: (DEVLINKS|TAGS|CURRENT_TAGS)=.*")
                ? Stream.of(line.split("[=: ]")).sorted().toList().toString()
                : line;
    }
}

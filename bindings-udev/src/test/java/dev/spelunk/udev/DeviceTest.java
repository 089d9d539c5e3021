package dev.spelunk.udev;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.spelunk.fun.Bytes;
import dev.spelunk.fun.Seq;
import dev.spelunk.libc.DeviceNumber;
import dev.spelunk.libc.FileType;
import dev.spelunk.rigs.Command;
import dev.spelunk.rigs.MockMachine;
import dev.spelunk.rigs.Rig;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DeviceTest {
    private static final String NULL = "/sys/devices/virtual/mem/null";

    @Test
    void looksADeviceUpInEveryWay() {
        try (Udev udev = Udev.open()) {
            assertThat(List.of(
                            udev.bySyspath("/sys/class/mem/null"),
                            udev.byName("mem", "null"),
                            udev.byNumber(FileType.CHAR, new DeviceNumber(1, 3)),
                            udev.byFile(Path.of("/dev/null"))))
                    .map(found -> found.orElseThrow().syspath())
                    .containsOnly(NULL);
            assertThat(udev.byInterfaceIndex(1).map(Device::sysname)).contains("lo");
            assertThat(List.of(
                            udev.bySyspath("/sys/devices/none"),
                            udev.byName("mem", "none"),
                            udev.byName("", ".."),
                            udev.byNumber(FileType.BLOCK, new DeviceNumber(4000, 9)),
                            udev.byFile(Path.of("/dev/none")),
                            udev.byFile(Path.of("/")),
                            udev.byInterfaceIndex(999_999),
                            udev.byInterfaceIndex(-1)))
                    .containsOnly(Optional.empty());
            assertThatThrownBy(() -> udev.bySyspath("/dev/null")).hasMessageContaining("use byFile");
            assertThatThrownBy(() -> udev.byName("mem", "null\0x")).hasMessageContaining("NUL");
        }
    }

    @Test
    void aDeviceOutlivesItsContext() {
        Device device;
        try (Udev udev = Udev.open()) {
            device = udev.bySyspath(NULL).orElseThrow();
        }
        assertThat(device.attributes().text("dev")).contains("1:3");
        assertThat(device.children().count() + device.ancestors().count()).isZero();
    }

    @Test
    void listsTheSubsystems() {
        try (Udev udev = Udev.open()) {
            assertThat(udev.subsystems().toList())
                    .containsAll(udev.devices().map(Device::subsystem).toList())
                    .isSorted()
                    .doesNotHaveDuplicates();
        }
    }

    @Test
    void namesHardwareAsSystemdHwdbDoes() {
        Rig.requireTools("systemd-hwdb");
        try (Udev udev = Udev.open();
                Hwdb hwdb = udev.hwdb()) {
            assertThat(hwdb.lookUp("usb:v046DpC52B").entrySet())
                    .map(Object::toString)
                    .containsExactlyInAnyOrderElementsOf(Command.of("systemd-hwdb", "query", "usb:v046DpC52B")
                            .succeed()
                            .lines());
            assertThat(hwdb.usb(0x046d, 0xc52b))
                    .isEqualTo(new Hwdb.Names(Optional.of("Logitech, Inc."), Optional.of("Unifying Receiver")));
            assertThat(hwdb.pci(0x8086, 0x1e31).vendor()).contains("Intel Corporation");
            assertThat(hwdb.lookUp("nothing")).isEmpty();
        }
    }

    @Test
    void blockDevicesAreLsblks() {
        try (Udev udev = Udev.open()) {
            assertThat(udev.blockDevices()
                            .map(each -> each.device().devnum().orElseThrow() + " " + each.name() + " " + each.size()
                                    + " " + each.type())
                            .toList())
                    .containsAll(Command.of("lsblk", "-abrno", "MAJ:MIN,NAME,SIZE,TYPE")
                            .succeed()
                            .lines());
            for (String line :
                    Command.of("lsblk", "-rno", "NAME,MOUNTPOINT").succeed().lines()) {
                String[] words = line.split(" ", 2);
                if (words[1].matches("/[^\\\\]*")) {
                    assertThat(udev.blockDevices()
                                    .where("name == ?", words[0])
                                    .first()
                                    .orElseThrow()
                                    .mountPoints())
                            .contains(Path.of(words[1]));
                }
            }
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"relatives", "attributes", "predicates", "database", "manyLinks", "vanishing"})
    void onTheMockMachine(String scenario) {
        MockMachine.run(Command.inside(DeviceTest.class, scenario)).succeed();
    }

    @Test
    void anAttributeThatIsNotReadyHasNoValue(@TempDir Path folder) {
        Path shim = Rig.compileC(folder, "busy.so", """
                #include <errno.h>
                #include <string.h>
                #include <sys/syscall.h>
                #include <unistd.h>
                ssize_t read(int fd, void *data, size_t size) {
                    ssize_t count = syscall(SYS_read, fd, data, size);
                    if (count != 4 || memcmp(data, "1:3\\n", 4) != 0) return count;
                    return lseek(fd, 0, SEEK_SET), errno = EAGAIN, -1;
                }
                """, "-shared", "-fPIC");
        Command.inside(DeviceTest.class, "notReady")
                .under("timeout", 120, "env", "LD_PRELOAD=" + shim)
                .succeed();
    }

    static void notReady() {
        try (Udev udev = Udev.open()) {
            assertThat(udev.bySyspath(NULL).orElseThrow().attributes().text("dev"))
                    .isEmpty();
        }
    }

    @Test
    void withoutLibudevOpeningNamesThePackage() {
        Command.inside(DeviceTest.class, "noLibrary")
                .withoutLibrary("libudev.so.1")
                .succeed();
    }

    static void noLibrary() {
        assertThatThrownBy(Udev::open).hasMessageEndingWith("install the package libudev1");
    }

    private static List<String> names(Seq<Device> devices) {
        return devices.map(Device::sysname).toList();
    }

    static void relatives() {
        try (Udev udev = Udev.open();
                Hwdb hwdb = udev.hwdb()) {
            Device node = udev.byName("input", "event7").orElseThrow();
            Device usb = udev.bySyspath(MockMachine.USB).orElseThrow();
            assertThat(names(node.ancestors())).containsExactly("input7", "1-2:1.0", "1-2", "usb1", "0000:00:14.0");
            assertThat(node.ancestor("usb").map(Device::sysname)).contains("1-2:1.0");
            assertThat(node.ancestor("usb", "usb_device")).contains(usb);
            assertThat(names(usb.children())).containsExactly("1-2:1.0");
            assertThat(names(usb.descendants())).containsExactly("1-2:1.0", "input7", "event7");
            assertThat(hwdb.names(node).model()).contains("Unifying Receiver");
        }
    }

    static void attributes() {
        try (Udev udev = Udev.open()) {
            DeviceAttributes usb = udev.bySyspath(MockMachine.USB).orElseThrow().attributes();
            assertThat(usb.names())
                    .containsExactly(
                            "descriptors",
                            "dev",
                            "idProduct",
                            "idVendor",
                            "odd",
                            "power/control",
                            "product",
                            "subsystem",
                            "uevent");
            assertThat(usb.bytes("descriptors").orElseThrow().toArray()).containsExactly('a', 0, 'b', 0xff, '\n');
            assertThat(List.of(usb.text("subsystem"), usb.text("none"), usb.text("power"), usb.flag("power/control")))
                    .containsExactly(Optional.of("usb"), Optional.empty(), Optional.empty(), Optional.of(true));
            usb.write("power/control", "off");
            assertThat(usb.flag("power/control")).contains(false);
            assertThatThrownBy(() -> usb.number("idProduct"))
                    .hasMessageEndingWith("idProduct holds 'c52b', which is not a number");
            assertThatThrownBy(() -> usb.write("../dev", "1")).hasMessage("'../dev' is not an attribute's name");
            assertThatThrownBy(() -> usb.write("none", "1")).hasMessageContaining("ENOENT");
            assertThat(udev.byName("pci", "0000:00:14.0")
                            .orElseThrow()
                            .attributes()
                            .number("vendor"))
                    .hasValue(0x8086);
        }
    }

    static void predicates() {
        try (Udev udev = Udev.open()) {
            assertThat(names(udev.devices().filter(Device::isUsbDevice))).containsExactly("usb1", "1-2");
            assertThat(names(udev.devices().filter(Device::isBlockDevice))).hasSize(7);
            assertThat(names(udev.devices().filter(Device::isPhysicalDisk))).containsExactly("sda", "cciss/c0d0");
            assertThat(names(udev.devices().filter(Device::isActiveDrmCard))).containsExactly("card0");
            assertThat(names(udev.devices().filter(Device::isInputDevice))).containsExactly("event7");
        }
    }

    static void database() {
        try (Udev udev = Udev.open()) {
            Device node = udev.byName("input", "event7").orElseThrow();
            assertThat(node.tags()).containsExactlyInAnyOrder("seat", "uaccess");
            assertThat(node.links()).containsExactly(Path.of("/dev/input/by-id/usb-keyboard"));
            assertThat(names(udev.devices().where("initialized"))).containsExactlyInAnyOrder("event7", "card0", "sda");
            assertThat(names(udev.devices().where("tags == 'seat' and tags == 'uaccess' and FROM_RULE == 1")))
                    .containsExactly("event7");
            Device disk = udev.bySyspath(MockMachine.DISK).orElseThrow();
            assertThat(disk.field("LATIN")).isEqualTo(Bytes.of("café".getBytes(ISO_8859_1)));
            assertThat(disk.property("LATIN")).contains("caf\uFFFD");
        }
    }

    // libudev joins links and tags into properties from hash sets, whose order changes from one reading to the next.
    static void manyLinks() {
        Command.shell("printf '%s\\n' {S:disk/,G:,Q:}name{1..40} >> /run/udev/data/b8:0")
                .succeed();
        try (Udev udev = Udev.open()) {
            List<Device> readings = Seq.times(
                            5, _ -> udev.bySyspath(MockMachine.DISK).orElseThrow())
                    .toList();
            assertThat(readings.getFirst().links()).hasSize(40);
            assertThat(readings).containsOnly(readings.getFirst());
            Command.shell("echo S:disk/another >> /run/udev/data/b8:0").succeed();
            assertThat(udev.bySyspath(MockMachine.DISK).orElseThrow()).isNotEqualTo(readings.getFirst());
        }
    }

    static void vanishing() {
        try (Udev udev = Udev.open()) {
            Device partition = udev.byName("block", "sda1").orElseThrow();
            Seq<Device> blocks = udev.devices()
                    .where("sysname like 'sda*'")
                    .tap(_ -> Command.shell("rm -rf \"$UMOCKDEV_DIR$1\"", partition.syspath())
                            .succeed());
            assertThat(names(blocks)).containsExactly("sda", "sda10", "sda2");
            assertThat(partition.attributes().text("size")).isEmpty();
            assertThat(partition.parent().map(Device::sysname)).contains("sda");
        }
    }
}

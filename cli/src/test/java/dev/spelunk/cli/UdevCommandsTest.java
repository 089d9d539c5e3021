package dev.spelunk.cli;

import static dev.spelunk.cli.Cli.spelunk;
import static org.assertj.core.api.Assertions.assertThat;

import dev.spelunk.rigs.Command;
import dev.spelunk.rigs.Hotplug;
import dev.spelunk.rigs.MockMachine;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class UdevCommandsTest {
    @Test
    void devicesInJsonHaveEveryField() {
        Map<?, ?> disk = Cli.objects(MockMachine.run(spelunk("devices", "-o", "json", "-w", "attr.size > 3900000000")))
                .getFirst();
        assertThat(Stream.of("syspath", "sysname", "subsystem", "devtype", "devnode", "driver")
                        .<Object>map(disk::get))
                .containsExactly(MockMachine.DISK, "sda", "block", "disk", "/dev/sda", null);
        assertThat(((Map<?, ?>) disk.get("properties")).get("LATIN_base64")).isEqualTo("Y2Fm6Q==");
    }

    @Test
    void aTreeHangsEachDeviceUnderItsNearestShownAncestor() {
        assertThat(MockMachine.run(spelunk(
                                "devices",
                                "--tree",
                                "--fields",
                                "sysname,subsystem",
                                "-w",
                                "subsystem in ['usb', 'input'] and sysname != 'input7'"))
                        .succeed()
                        .out())
                .isEqualTo("""
                SYSNAME       SUBSYSTEM
                usb1          usb
                └─1-2         usb
                  └─1-2:1.0   usb
                    └─event7  input
                """);
    }

    @Test
    void lsblkShowsDisksWithTheirPartitions() {
        assertThat(MockMachine.run(spelunk("lsblk", "--fields", "name,size,type,model,fstype"))
                        .succeed()
                        .out())
                .isEqualTo("""
                NAME             SIZE  TYPE   MODEL              FSTYPE
                sda           1.8 TiB  disk   Karst 870 EVO 2TB
                ├─sda1      512.0 MiB  part                      vfat
                ├─sda2        1.8 TiB  part                      ext4
                └─sda10      50.5 GiB  part                      crypto_LUKS
                cciss/c0d0    1.0 MiB  disk
                vault        50.5 GiB  crypt
                """);
    }

    @Test
    void lsblkListsWhatLsblkLists() {
        assertThat(spelunk("lsblk", "-o", "csv", "--fields", "name,size,type").succeed().lines().stream()
                        .skip(1)
                        .map(line -> line.replace(',', ' ')))
                .containsAll(
                        Command.of("lsblk", "-brno", "NAME,SIZE,TYPE").succeed().lines());
    }

    @Test
    void monitorPrintsEachEventAtOnceAndEndsItsDocumentOnASignal(@TempDir Path folder) {
        String script = """
                out=$1; shift; "$@" > "$out" &
                until grep -q '>lo<' "$out"; do sleep 0.05; done
                ip link add v0 type veth peer name v1
                until grep -q '>v0<' "$out"; do sleep 0.05; done
                kill $!; wait $! || true; cat "$out"
                """;
        List<String> monitor = spelunk("monitor", "--present", "-s", "net", "-o", "xml", "--fields", "action,sysname")
                .words();
        Command.Result result = Hotplug.withoutDaemon(Command.shell(script, folder.resolve("out"), monitor))
                .succeed();
        assertThat(result.out().replaceAll("<field name=\"[a-z]+\">|</field>", " "))
                .contains("present  lo", "add  v0")
                .endsWith("</rows>\n");
        assertThat(result.err()).contains("no udev daemon runs here");
    }

    @Test
    void aDescendingSortMayStartLikeAShortFlag() {
        for (List<String> sort : List.of(
                List.of("--sort", "-attr.size"),
                List.of("--sort=-attr.size,name"),
                List.of("--sort", "-wakeup", "--sort", "-attr.size", "--sort", "name"))) {
            assertThat(MockMachine.run(spelunk("lsblk", sort, "--fields", "name", "--limit", "2"))
                            .succeed()
                            .lines())
                    .containsExactly("NAME", "sda", "sda2");
        }
        assertThat(spelunk("lsblk", "--sort", "-a").run().status()).isEqualTo(2);
    }

    @Test
    void aDiskThatSysfsNestsInAnotherIsNoPartition(@TempDir Path folder) throws IOException {
        StringBuilder machine = new StringBuilder();
        List<String> paths = List.of("", "/mmcblk0p1", "/mmcblk0boot0");
        for (int i = 0; i < paths.size(); i++) {
            machine.append(
                    "P: /devices/mmc/block/mmcblk0%s\nE: SUBSYSTEM=block\nE: DEVTYPE=%s\nE: MAJOR=179\nE: MINOR=%d\nA: size=8\n\n"
                            .formatted(paths.get(i), i == 1 ? "partition" : "disk", i));
        }
        assertThat(spelunk("lsblk", "--fields", "name")
                        .under("umockdev-run", "-d", Files.writeString(folder.resolve("machine"), machine), "--")
                        .succeed()
                        .lines())
                .containsExactly("NAME", "mmcblk0", "└─mmcblk0p1", "mmcblk0boot0");
    }
}

package dev.spelunk.libc;

import static org.assertj.core.api.Assertions.assertThat;

import dev.spelunk.libc.fs.Mapping;
import dev.spelunk.libc.process.Child;
import dev.spelunk.libc.process.Sandbox;
import dev.spelunk.libc.process.Spawn;
import dev.spelunk.rigs.Command;
import dev.spelunk.rigs.Inner;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;

/** What takes a machine of the test's own, or Debian's kernel. */
@Inner
public class ServersInGuest {
    @Test
    void reservedHugePagesAreTakenAndGivenBack() throws IOException {
        Files.writeString(Path.of("/proc/sys/vm/nr_hugepages"), "2");
        Command free = Command.of("grep", "HugePages_Free", "/proc/meminfo");
        try (Mapping mapping = Mapping.hugePages(100)) {
            assertThat(mapping.segment().fill((byte) 1).byteSize()).isEqualTo(100);
            assertThat(free.text()).endsWith(" 1");
        }
        assertThat(free.text()).endsWith(" 2");
    }

    @Test
    void aSandboxEnforcesWhatThisKernelCan() {
        Sandbox box = Sandbox.closed().read(Path.of("/usr")).connectTcp(80).bestEffort();
        assertThat(box.enforced()).contains(Sandbox.Restriction.FILES);
        try (Child child = Spawn.of("sh", "-c", "test -e /proc/version && ! cat /proc/version")
                .sandbox(box)
                .start()) {
            assertThat(child.waitFor().isSuccess()).isTrue();
        }
    }
}

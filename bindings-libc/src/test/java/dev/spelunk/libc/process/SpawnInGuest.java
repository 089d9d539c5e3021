package dev.spelunk.libc.process;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.spelunk.libc.system.User;
import dev.spelunk.rigs.Command;
import dev.spelunk.rigs.Inner;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What takes root. */
@Inner
public class SpawnInGuest {
    @TempDir
    Path folder;

    @Test
    void runsAsAnotherUserWithItsGroupsOrThoseGiven() {
        Command.shell("echo 'cavers:x:500:nobody' >> /etc/group").succeed();
        Spawn ids = Spawn.of("sh", "-c", "echo $(id -ru) $(id -u) $(id -G) $(nice) $(grep CapEff /proc/self/status)");
        String noRights = " CapEff: 0000000000000000\n";
        assertThat(SpawnTest.output(
                        ids.user(User.byName("nobody").orElseThrow()).niceness(-5)))
                .isEqualTo("65534 65534 65534 500 -5" + noRights);
        assertThat(SpawnTest.output(ids.user(1234, 99))).isEqualTo("1234 1234 99 -5" + noRights);
        assertThat(SpawnTest.output(ids.groups(7, 8))).isEqualTo("1234 1234 99 7 8 -5" + noRights);
    }

    @Test
    void aProgramThatTheUserMayNotRunThrows() {
        Command.shell("install -m 700 /usr/bin/true \"$1/private\"", folder).succeed();
        assertThatThrownBy(Spawn.of(folder + "/private").user(1234, 99)::start).hasMessageContaining("EACCES");
    }
}

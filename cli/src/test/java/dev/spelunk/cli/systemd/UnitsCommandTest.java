package dev.spelunk.cli.systemd;

import static dev.spelunk.cli.Cli.spelunk;
import static org.assertj.core.api.Assertions.assertThat;

import dev.spelunk.cli.Cli;
import dev.spelunk.rigs.Command;
import dev.spelunk.rigs.Guest;
import dev.spelunk.rigs.Inner;
import dev.spelunk.rigs.Rig;
import dev.spelunk.rigs.Slow;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;

class UnitsCommandTest {
    @Test
    void withoutSystemdThereIsNoBusAndNothingToList() {
        String setUp = "mount -t tmpfs none /run; unset DBUS_SYSTEM_BUS_ADDRESS";
        Command.Result units = spelunk("units").isolated(setUp).run();
        assertThat(units.status()).isOne();
        assertThat(units.err()).hasLineCount(1).contains("no system bus");
        assertThat(spelunk("sessions", "-o", "json").isolated(setUp).text()).isEmpty();
        assertThat(spelunk("machines", "-o", "json").isolated(setUp).text()).isEmpty();
    }

    @Slow
    @TestFactory
    List<DynamicTest> withSystemdInAGuest() {
        return Guest.SYSTEMD.run(WithSystemd.class);
    }

    @Inner
    static class WithSystemd {
        @Test
        void listsTheUnitsThatSystemctlLists() {
            assertThat(Cli.objects(spelunk("units", "-w", "type == 'socket' and sub == 'running'", "-o", "json")))
                    .isNotEmpty()
                    .<Object>extracting(unit -> unit.get("name"))
                    .containsExactlyInAnyOrderElementsOf(Command.shell(
                                    "systemctl list-units --plain --no-legend -t socket --state running | cut -d' ' -f1")
                            .succeed()
                            .lines());
        }

        @Test
        void picksFailedUnitsAndPatterns() {
            Command.shell("! systemd-run --wait -u doomed false").succeed();
            assertThat(spelunk("units", "--failed", "doom*", "systemd-journald", "--fields", "name", "-o", "csv")
                            .text())
                    .isEqualTo("name\ndoomed.service");
        }

        @Test
        void listsASession() {
            Command.shell("systemd-run -p PAMName=rig -p User=nobody sleep 1000")
                    .succeed();
            Rig.eventually(
                    "there is a session",
                    () -> !Command.of("loginctl", "--no-legend").text().isEmpty());
            Map<?, ?> session = Cli.objects(spelunk("sessions", "-o", "json")).getFirst();
            assertThat(Command.of("loginctl", "--no-legend").text())
                    .startsWith(session.get("name") + " " + session.get("uid"));
        }

        @Test
        void listsAMachine() {
            Rig.requireTools("/lib/systemd/systemd-machined");
            Command.shell("""
                    systemd-run -u inmate sleep 1000
                    busctl call org.freedesktop.machine1 /org/freedesktop/machine1 org.freedesktop.machine1.Manager \
                    RegisterMachine sayssus m1 0 rig container "$(systemctl show --value -p MainPID inmate)" ''
                    """).succeed();
            assertThat(spelunk("machines", "--fields", "name,class", "-o", "json")
                            .text())
                    .isEqualTo("{\"name\":\"m1\",\"class\":\"container\"}");
            assertThat(spelunk("journal", "-M", "m1", "-b", "-n", "+3", "-o", "cat")
                            .text())
                    .isNotEmpty()
                    .isEqualTo(
                            Command.shell("journalctl -b -o cat | sed -n 1,3p").text());
        }
    }
}

package dev.spelunk.systemd;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.spelunk.rigs.Command;
import dev.spelunk.rigs.Journals;
import dev.spelunk.systemd.bus.Bus;
import dev.spelunk.systemd.bus.Variant;
import dev.spelunk.systemd.login.LoginMonitor;
import dev.spelunk.systemd.login.Logins;
import dev.spelunk.systemd.service.Activation;
import dev.spelunk.systemd.service.JournalWriter;
import dev.spelunk.systemd.service.Notify;
import dev.spelunk.systemd.service.Watchdog;
import dev.spelunk.systemd.unit.UnitNames;
import dev.spelunk.systemd.unit.Units;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class MissingLibraryTest {
    @Test
    void everyEntryPointNamesThePackageButReadingNeedsNone(@TempDir Path folder) {
        Journals.write(folder.resolve("a.journal"), Samples.awkward());
        String hide =
                "mount --bind /dev/null \"$(/sbin/ldconfig -p | awk '$1 == \"libsystemd.so.0\" {print $NF; exit}')\"";
        assertThat(Command.inside(MissingLibraryTest.class, "withoutTheLibrary")
                        .isolated("mount -t tmpfs none /run\n" + hide)
                        .env("FOLDER", folder)
                        .run())
                .satisfies(
                        result -> assertThat(result.status()).as(result.err()).isZero());
    }

    static void withoutTheLibrary() {
        List<ThrowingCallable> uses = List.of(
                () -> new Variant("t", 1),
                () -> Journal.catalog(new Id128(1, 2)),
                Id128::random,
                Id128::invocation,
                Units::system,
                Units::user,
                () -> Bus.open("unix:path=/run/bus"),
                Logins::sessions,
                Logins::users,
                () -> Logins.user(0),
                () -> Logins.unitOf(0),
                () -> LoginMonitor.open(LoginMonitor.Topic.SEATS),
                () -> JournalWriter.send(Priority.INFO, "x"),
                Notify::ready,
                Notify::isSystemdRunning,
                Watchdog::interval,
                Activation::all);
        assertThat(uses)
                .allSatisfy(use -> assertThatThrownBy(use).hasMessageContaining("install the package libsystemd0"));
        try (Journal journal = Journal.openDirectory(Path.of(System.getenv("FOLDER")))) {
            assertThat(journal.entries()
                            .where("MESSAGE == 'big'")
                            .follow()
                            .first()
                            .orElseThrow()
                            .field("BIG"))
                    .isEqualTo(Samples.BIG);
            assertThat(Samples.print(journal.entries(), JournalPrinter.Format.JSON))
                    .asString()
                    .contains("__SEQNUM");
            assertThat(journal.boots()).hasSize(1);
            assertThat(journal.cursor().tail()).isTrue();
            assertThatThrownBy(journal::handle).hasMessageContaining("install the package libsystemd0");
        }
        assertThat(JournalWriter.isAvailable()).isFalse();
        assertThat(Timestamps.parse("@0")).isEqualTo(Instant.EPOCH);
        assertThat(UnitNames.complete("/")).isEqualTo("-.mount");
    }
}

package dev.spelunk.systemd;

import dev.spelunk.rigs.Guest;
import dev.spelunk.rigs.InnerTests;
import dev.spelunk.rigs.Journals;
import dev.spelunk.rigs.Rig;
import dev.spelunk.rigs.Slow;
import java.util.List;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;

/** Starts the tests that need daemons of their own. */
class RigsTest {
    @TestFactory
    List<DynamicTest> withAPrivateJournald() {
        Rig.requireTools("/lib/systemd/systemd-journald", "journalctl", "dbus-daemon");
        return InnerTests.isolated(Journals.PRIVATE_JOURNALD, WithJournald.class, LoggingWithJournald.class);
    }

    @TestFactory
    List<DynamicTest> withoutSystemd() {
        Rig.requireTools("dbus-daemon");
        String setUp = """
                mount -t tmpfs none /run
                mount -t tmpfs none /var/log
                : >/run/machine-id
                mount --bind /run/machine-id /etc/machine-id
                unset NOTIFY_SOCKET INVOCATION_ID JOURNAL_STREAM XDG_RUNTIME_DIR DBUS_SESSION_BUS_ADDRESS DBUS_SYSTEM_BUS_ADDRESS
                """;
        return InnerTests.isolated(setUp, WithoutSystemd.class, ServiceWithoutSystemd.class);
    }

    @Slow
    @TestFactory
    List<DynamicTest> withSystemdInAGuest() {
        GreeterInGuest.compile();
        return Guest.SYSTEMD.run(WithSystemd.class, GreeterInGuest.class);
    }
}

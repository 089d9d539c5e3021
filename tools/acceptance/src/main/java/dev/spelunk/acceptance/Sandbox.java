package dev.spelunk.acceptance;

import dev.spelunk.fun.Seq;
import dev.spelunk.rigs.Command;
import dev.spelunk.rigs.Journals;
import dev.spelunk.rigs.Rig;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/** Namespaces with a private bus, made-up logins, some files, and a stub that lets one of those stand for a mouse. */
final class Sandbox {
    static final Path TREE = Path.of("/run/work/tree");
    static final Path JOURNAL = Path.of("/run/work/some.journal");
    static final Path MOUSE = Path.of("/run/work/mouse");
    static final Path TOUCHES = Path.of("/run/work/touches");
    static final Path RECORDING = Path.of("/run/work/recording");

    /** Starts a system bus, in namespaces whose /run is their own. */
    static final String BUS = """
            mkdir -p /run/dbus
            echo '<busconfig><listen>unix:path=/run/dbus/system_bus_socket</listen>
              <auth>EXTERNAL</auth><policy context="default"><allow send_destination="*"/><allow receive_sender="*"/>
              <allow own="*"/></policy></busconfig>' > /run/dbus/config
            LD_PRELOAD= dbus-daemon --config-file=/run/dbus/config --nofork 2> /dev/null &
            trap "kill $!" EXIT
            until [ -S /run/dbus/system_bus_socket ]; do sleep 0.05; done
            """;

    private static final String SET_UP = """
            mount -t tmpfs none /run; mount -t sysfs sysfs /sys; ip link set lo up
            ip route add blackhole 192.0.2.0/24; unshare -C mount -t cgroup2 -o ro none /sys/fs/cgroup
            mkdir -p /run/systemd/{sessions,seats,users,machines} /run/work/tree/a/b
            printf 'UID=0\\nACTIVE=1\\nSTATE=active\\nTYPE=tty\\nCLASS=user\\nSEAT=seat0\\n' > /run/systemd/sessions/1
            printf 'ACTIVE=1\\nACTIVE_UID=0\\nCAN_TTY=1\\nCAN_GRAPHICAL=0\\nSESSIONS=1\\nUIDS=0\\n' > /run/systemd/seats/seat0
            printf 'STATE=active\\nSESSIONS=1\\nSEATS=seat0\\n' > /run/systemd/users/0
            printf 'CLASS=container\\nNETIF=1\\n' > /run/systemd/machines/box
            touch /run/work/tree/file
            cp "$TOUCHES" /run/work/touches
            gcc -shared -fPIC -o /run/work/stub.so "$STUB"
            unset NOTIFY_SOCKET WATCHDOG_PID DBUS_SYSTEM_BUS_ADDRESS
            export LD_PRELOAD=/run/work/stub.so WATCHDOG_USEC=60000000
            """;

    private Sandbox() {}

    static Command around(Command command) {
        Rig.requireTools("dbus-daemon", "gcc", "ip");
        return command.isolated(SET_UP + BUS)
                .env("TOUCHES", Rig.root().resolve("examples/recordings/pinch.events"))
                .env("STUB", Rig.root().resolve("benchmarks/src/main/peers/mouse-stub.c"));
    }

    /** Makes the files, and returns all that can be tried on them. Call it once, from inside. */
    static List<Subject> furnish() throws IOException {
        Journals.write(
                JOURNAL,
                Seq.times(
                        50, i -> Journals.entry(Journals.EPOCH + i, i + 1L, 1, "MESSAGE=m" + i, "PRIORITY=" + i % 8)));
        Files.write(MOUSE, new byte[24 * 100]);
        Files.writeString(RECORDING, "N: Mouse\n" + "E: 0.000001 0000 0000 0000\n".repeat(9));
        return Stream.<Subject>concat(Owners.all().stream(), Listings.all().stream())
                .toList();
    }
}

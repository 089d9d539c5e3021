package dev.spelunk.systemd;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.spelunk.rigs.Command;
import dev.spelunk.rigs.Rig;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** A dbus-daemon for one test. */
final class PrivateBus implements AutoCloseable {
    final String address;
    final Process daemon;
    final Path socket;

    PrivateBus(Path folder) throws IOException {
        Rig.requireTools("dbus-daemon", "busctl");
        socket = Files.createTempDirectory(folder, "bus").resolve("socket");
        Path config = Files.writeString(folder.resolve("bus.conf"), """
                <busconfig><listen>unix:path=%s</listen><auth>EXTERNAL</auth><policy context="default">
                <allow send_destination="*"/><allow receive_sender="*"/><allow own="*"/></policy></busconfig>
                """.formatted(socket));
        daemon = Command.of("dbus-daemon", "--nofork", "--print-address", "--config-file=" + config)
                .builder()
                .redirectError(ProcessBuilder.Redirect.DISCARD)
                .start();
        address = requireNonNull(daemon.inputReader(UTF_8).readLine());
    }

    Command busctl(Object... arguments) {
        return Command.of("busctl", "--address=" + address).with(arguments);
    }

    /** Stops the daemon, which then reads nothing until {@link #resume()}. */
    void freeze() {
        Command.shell("kill -STOP $1; until grep -q stopped /proc/$1/status; do sleep 0.01; done", daemon.pid())
                .succeed();
    }

    void resume() {
        Command.shell("kill -CONT $1", daemon.pid()).succeed();
    }

    @Override
    public void close() {
        daemon.destroyForcibly().onExit().join();
    }
}

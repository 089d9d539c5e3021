package dev.spelunk.rigs;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** A dbus-daemon for one test or benchmark. */
public final class PrivateBus implements AutoCloseable {
    public final String address;
    private final Process daemon;
    public final Path socket;

    public PrivateBus(Path folder) throws IOException {
        Rig.requireTools("dbus-daemon", "busctl");
        socket = Files.createTempDirectory(folder, "bus").resolve("socket");
        Path config = Files.writeString(folder.resolve("bus.conf"), """
                <busconfig><listen>unix:path=%s</listen><auth>EXTERNAL</auth><policy context="default">
                <allow send_destination="*"/><allow receive_sender="*"/><allow own="*"/></policy>
                <limit name="max_replies_per_connection">50000</limit></busconfig>
                """.formatted(socket));
        daemon = Command.of("dbus-daemon", "--nofork", "--print-address", "--config-file=" + config)
                .builder()
                .redirectError(ProcessBuilder.Redirect.DISCARD)
                .start();
        address = requireNonNull(daemon.inputReader(UTF_8).readLine());
    }

    public Command busctl(Object... arguments) {
        return Command.of("busctl", "--address=" + address).with(arguments);
    }

    /** Stops the daemon, which then reads nothing until {@link #resume()}. */
    public void freeze() {
        Command.shell("kill -STOP $1; until grep -q stopped /proc/$1/status; do sleep 0.01; done", daemon.pid())
                .succeed();
    }

    public void resume() {
        Command.shell("kill -CONT $1", daemon.pid()).succeed();
    }

    @Override
    public void close() {
        daemon.destroyForcibly().onExit().join();
    }
}

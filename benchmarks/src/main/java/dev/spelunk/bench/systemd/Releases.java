package dev.spelunk.bench.systemd;

import dev.spelunk.bench.Effort;
import dev.spelunk.bench.Measurement;
import dev.spelunk.bench.Session;
import dev.spelunk.rigs.Command;
import dev.spelunk.rigs.Root;
import java.util.function.BiFunction;

/** A peer gets the better of two releases of systemd. */
final class Releases {
    private Releases() {}

    /** Measures a command on the installed systemd and, but for the untimed run, on 257. Returns the faster. */
    static Measurement faster(
            Session session, String label, Command command, BiFunction<String, Command, Measurement> measure) {
        String installed = Command.of("journalctl", "--version").text().split("\\s", 3)[1];
        Measurement own = measure.apply(label + " " + installed, command);
        if (session.effort() == Effort.ONCE) {
            return own;
        }
        Measurement other = measure.apply(label + " 257", Root.DEBIAN_13.run(command));
        if (own.checksum() != other.checksum()) {
            throw new IllegalStateException(own + " and " + other + " did not see the same data");
        }
        return other.nanos() < own.nanos() ? other : own;
    }
}

package dev.spelunk.rigs;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.List;

/** What the rigs download once, into {@code ~/.cache/spelunk}. */
final class Cache {
    private Cache() {}

    /** The folder that a script fills. It gets that first, then the arguments; a change to either makes a new one. */
    static Path filledBy(String script, String name, List<String> arguments) {
        Rig.requireTools("apt-get", "dpkg-deb");
        String home = requireNonNullElse(System.getenv("HOME"), System.getProperty("user.home"));
        String cache = requireNonNullElse(System.getenv("XDG_CACHE_HOME"), home + "/.cache");
        String text = script(script);
        Path folder = Path.of(cache, "spelunk", name + "-" + Integer.toHexString((text + arguments).hashCode()));
        Command.Result fetched = Command.shell(text, folder, arguments).run();
        Rig.require(fetched.status() == 0, name + " from Debian, which could not be fetched: " + fetched.err());
        return folder;
    }

    static String script(String name) {
        try (InputStream in = requireNonNull(Cache.class.getResourceAsStream(name), name)) {
            return new String(in.readAllBytes(), UTF_8);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}

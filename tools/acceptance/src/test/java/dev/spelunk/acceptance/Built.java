package dev.spelunk.acceptance;

import dev.spelunk.rigs.Rig;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;

/** What the build has made by the time these tests run. */
final class Built {
    static final String VERSION = System.getProperty("spelunk.version");

    private Built() {}

    static void requireJars() {
        Rig.require(
                System.getProperty("java.class.path").contains("/fun-core-" + VERSION + ".jar"),
                "the jars, which 'mvn verify' makes and 'mvn test' does not");
    }

    /** The jar or folder that a class came from. */
    static Path jarOf(Class<?> type) {
        return Path.of(URI.create(
                type.getProtectionDomain().getCodeSource().getLocation().toString()));
    }

    /** A file in a module's build folder. */
    static Path file(String module, String name) {
        requireJars();
        Path file = Rig.root().resolve(module).resolve("target").resolve(name);
        Rig.require(Files.exists(file), file + ", which a build with -Dquick leaves out");
        return file;
    }
}

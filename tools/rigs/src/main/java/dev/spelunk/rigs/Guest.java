package dev.spelunk.rigs;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import org.junit.jupiter.api.DynamicTest;

/**
 * A QEMU guest with a real kernel, in which {@link Inner} test classes run as root. A boot takes tens of seconds, so
 * give it all of a module's classes at once:
 *
 * {@snippet :
 * @TestFactory
 * List<DynamicTest> inAGuest() {
 *     return Guest.PLAIN.run(UinputInGuest.class, GrabInGuest.class);
 * }
 * }
 *
 * <p>The guest has evdev, joydev and uinput, no network, and a root in memory. It sees this machine's {@code /usr}, and all
 * its files below {@code /host}, read-only; {@link Command#java} and {@link Rig#root} work there. The first run
 * downloads Debian's kernel and keeps what it needs in {@code ~/.cache/spelunk}.
 */
public enum Guest {
    /** Nothing runs but the tests. */
    PLAIN,
    /** systemd is PID 1, with journald, udevd, the system bus, logind and machined, and a PAM service {@code rig}. */
    SYSTEMD;

    /** Boots, runs the classes, powers off, and returns a test for each inner result. */
    public List<DynamicTest> run(Class<?>... classes) {
        Rig.require(System.getProperty("os.arch").equals("amd64"), "an x86-64 machine, for the guest");
        Rig.requireTools("qemu-system-x86_64", "busybox", "cpio", "xz", "/sbin/depmod", "apt-get");
        Rig.require(Command.shell("ldd \"$(command -v busybox)\"").run().status() != 0, "busybox-static");
        if (this == SYSTEMD) {
            Rig.requireTools("/lib/systemd/systemd", "dbus-daemon");
        }
        Path kernel = kernel();
        try (Scratch scratch = new Scratch()) {
            Path share = Files.createDirectory(scratch.path().resolve("share"));
            String words = InnerTests.command("/host", Path.of("/share/results"), classes).words().stream()
                    .map(word -> "'" + word.replace("'", "'\\''") + "'")
                    .collect(Collectors.joining(" "));
            String ci = "true".equals(System.getenv("CI")) ? "export CI=true\n" : "";
            Files.writeString(share.resolve("run"), ci + "exec " + words + " >/share/log 2>&1\n");
            Files.writeString(scratch.path().resolve("init"), script("init.sh"));
            Command.Result boot = Command.shell(script("boot.sh"), kernel, scratch.path(), name())
                    .run();
            return InnerTests.read(share.resolve("results"), boot.out() + boot.err());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static Path kernel() {
        String home = requireNonNullElse(System.getenv("HOME"), System.getProperty("user.home"));
        String cache = requireNonNullElse(System.getenv("XDG_CACHE_HOME"), home + "/.cache");
        String fetch = script("kernel.sh");
        Path folder = Path.of(cache, "spelunk", "kernel-" + Integer.toHexString(fetch.hashCode()));
        Command.Result fetched = Command.shell(fetch, folder).run();
        Rig.require(fetched.status() == 0, "Debian's kernel, which could not be fetched: " + fetched.err());
        return folder;
    }

    private static String script(String name) {
        try (InputStream in = requireNonNull(Guest.class.getResourceAsStream(name), name)) {
            return new String(in.readAllBytes(), UTF_8);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}

package dev.spelunk.rigs;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.UnaryOperator;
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
 * <p>The guest has evdev, joydev, uinput, loop, dm-mod and raid1, no network, and a root in memory. It sees this machine's {@code /usr}, and all
 * its files below {@code /host}, read-only; {@link Command#java} and {@link Rig#root} work there. The first run
 * downloads Debian's kernel and keeps what it needs in {@code ~/.cache/spelunk}.
 */
public enum Guest {
    /** Nothing runs but the tests. */
    PLAIN,
    /** systemd is PID 1, with journald, udevd, the system bus, logind and machined, and a PAM service {@code rig}. */
    SYSTEMD,
    /**
     * As {@link #SYSTEMD}, with graphics cards and a tablet. {@code card0} has no display, {@code card1} is a virtio-gpu
     * with two heads, and {@code card2} and {@code card3} are bochs displays, the last with its right side up. The
     * module {@code /share/vfb.ko} makes a framebuffer without a card. The serial ports {@code qmp} and {@code vnc}
     * lead to this guest's own QEMU.
     */
    SCREENS,
    /** As {@link #PLAIN}, on aarch64. Its {@code /usr} and its JDK are those of {@link Root#ARM64}. */
    ARM64;

    /** Boots, runs the classes, powers off, and returns a test for each inner result. */
    public List<DynamicTest> run(Class<?>... classes) {
        return run(command -> command, classes);
    }

    /** The same, where {@code setting} puts the inner JVM under another program. */
    public List<DynamicTest> run(UnaryOperator<Command> setting, Class<?>... classes) {
        Rig.requireTools(this == ARM64 ? "qemu-system-aarch64" : "qemu-system-x86_64", "cpio", "xz", "/sbin/depmod");
        Path root = this == ARM64 ? Root.ARM64.path() : thisMachine();
        Path kernel = Cache.filledBy("kernel.sh", "kernel", this == ARM64 ? List.of(root.toString()) : List.of());
        try (Scratch scratch = new Scratch()) {
            Path share = Files.createDirectory(scratch.path().resolve("share"));
            String jdk = this == ARM64
                    ? "/usr/lib/jvm/java-25-openjdk-arm64"
                    : "/host" + Path.of(System.getProperty("java.home")).toRealPath();
            String words =
                    setting.apply(InnerTests.command(jdk, "/host", Path.of("/share/results"), classes)).words().stream()
                            .map(word -> "'" + word.replace("'", "'\\''") + "'")
                            .collect(Collectors.joining(" "));
            String ci = "true".equals(System.getenv("CI")) ? "export CI=true\n" : "";
            Files.writeString(share.resolve("run"), ci + "exec " + words + " >/share/log 2>&1\n");
            Files.writeString(share.resolve("root"), root.toRealPath().toString());
            Files.writeString(scratch.path().resolve("init"), Cache.script("init.sh"));
            Command.Result boot = Command.shell(Cache.script("boot.sh"), kernel, scratch.path(), name(), root)
                    .run();
            return InnerTests.read(share.resolve("results"), boot.out() + boot.err());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private Path thisMachine() {
        Rig.require(System.getProperty("os.arch").equals("amd64"), "an x86-64 machine, for the guest");
        Rig.requireTools("/usr/bin/busybox");
        Rig.require(Command.of("ldd", "/usr/bin/busybox").run().status() != 0, "busybox-static");
        if (this == SYSTEMD || this == SCREENS) {
            Rig.requireTools("/lib/systemd/systemd", "dbus-daemon");
        }
        return Path.of("/");
    }
}

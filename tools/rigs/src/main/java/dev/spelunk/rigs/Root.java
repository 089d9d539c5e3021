package dev.spelunk.rigs;

import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/** Another Debian's programs, libraries and headers. The first use downloads them. */
public enum Root {
    /** glibc 2.31, systemd 247, libevdev 1.11 and pixman 0.40. */
    DEBIAN_11(
            "bullseye",
            "libc6-dev libudev-dev libevdev-dev libxkbcommon-dev libsystemd-dev libpixman-1-dev libsqlite3-dev libdrm-dev libzstd-dev liblz4-dev liblzma-dev dbus"),
    /** glibc 2.41, systemd 257, libevdev 1.13 and pixman 0.44. */
    DEBIAN_13("trixie", "dbus-daemon"),
    /** Debian 13 for aarch64, with a JDK and a kernel. It runs as {@link Guest#ARM64}. */
    ARM64("trixie", "dbus-daemon openjdk-25-jre-headless linux-image-arm64 busybox-static");

    private static final String EVERYWHERE = "bash dash coreutils findutils grep sed mount util-linux libstdc++6 zlib1g"
            + " libudev1 libevdev2 libxkbcommon0 xkb-data libx11-data libpixman-1-0 libsqlite3-0 libpcre2-8-0 systemd systemd-journal-remote tzdata";

    /** The JDK stays. The daemons' sockets and the logs go, and the rest of the machine is seen as it is. */
    private static final String ENTER = """
            mount -t tmpfs none /run
            mount -t tmpfs none /var/log
            cp -a "$ROOT/etc" /run/etc
            for kept in /etc/java* /etc/*jdk*; do [[ ! -e $kept ]] || cp -R "$kept" /run/etc; done
            mount --bind -o ro "$ROOT/usr" "$ROOT/usr"
            [[ ! -d /usr/lib/jvm ]] || mount --bind /usr/lib/jvm "$ROOT/usr/lib/jvm"
            mount --bind /run/etc /etc
            mount --rbind "$ROOT/usr" /usr
            export PATH=/usr/bin:/usr/sbin LANG=C.UTF-8
            """;

    private final String release;
    private final String packages;

    Root(String release, String packages) {
        this.release = release;
        this.packages = packages;
    }

    /** The folder that holds its {@code usr} and {@code etc}. */
    public Path path() {
        boolean arm = this == ARM64 || System.getProperty("os.arch").equals("aarch64");
        List<String> arguments = Stream.of(release, arm ? "arm64" : "amd64", EVERYWHERE, packages)
                .flatMap(words -> Stream.of(words.split(" ", -1)))
                .toList();
        return Cache.filledBy("root.sh", name().toLowerCase(Locale.ROOT), arguments);
    }

    /** The command, in namespaces where this root's {@code /usr} and {@code /etc} stand for the machine's. */
    public Command run(Command command) {
        if (this == ARM64) {
            throw new IllegalStateException("this root runs in Guest.ARM64");
        }
        return command.isolated(ENTER).env("ROOT", path());
    }
}

package dev.spelunk.rigs;

/** Real hotplug that touches nothing of the host's: veth pairs in a network namespace with its own sysfs. */
public final class Hotplug {
    private static final String SYSFS = "mount -t tmpfs none /run; mount -t sysfs sysfs /sys\n";

    // With none of the host's rules, none of its device files, and one rule of our own.
    private static final String DAEMON = """
            for rules in /usr/lib/udev/rules.d /etc/udev/rules.d; do [ ! -d $rules ] || mount -t tmpfs none $rules; done
            mkdir -p /run/dev /run/udev/rules.d
            for file in null urandom; do touch /run/dev/$file; mount --bind /dev/$file /run/dev/$file; done
            mount --rbind /run/dev /dev
            echo 'KERNEL=="v0", ENV{CAVE}="deep", TAG+="rope"' > /run/udev/rules.d/test.rules
            /lib/systemd/systemd-udevd --resolve-names=never > /run/udevd.log 2>&1 &
            trap "kill $!" EXIT
            for try in {1..600}; do udevadm control --ping 2> /dev/null && break; sleep 0.1; done
            """;

    private Hotplug() {}

    /** The command where only the kernel sends events. */
    public static Command withoutDaemon(Command command) {
        Rig.requireTools("ip", "udevadm");
        return command.isolated(SYSFS);
    }

    /** The command beside a udev daemon that gives the interface v0 the property CAVE and the tag rope. */
    public static Command withDaemon(Command command) {
        Rig.requireTools("ip", "udevadm", "/lib/systemd/systemd-udevd");
        return command.isolated(SYSFS + DAEMON);
    }
}

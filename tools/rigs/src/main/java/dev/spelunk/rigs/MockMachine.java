package dev.spelunk.rigs;

import java.nio.file.Path;

/** A made-up machine under umockdev, with the devices that a build machine lacks and values that trip matching up. */
public final class MockMachine {
    public static final String USB = "/sys/devices/pci0000:00/0000:00:14.0/usb1/1-2";
    public static final String DISK = "/sys/devices/pci0000:00/0000:00:17.0/host0/0:0:0:0/block/sda";

    // umockdev does not mock the udev database, so it goes on a tmpfs.
    private static final String DATABASE = """
            mount -t tmpfs none /run
            mkdir -p /run/udev/{data,tags/{seat,uaccess,systemd}}
            printf '%s\\n' I:1 G:seat G:uaccess Q:seat Q:uaccess S:input/by-id/usb-keyboard E:FROM_RULE=1 V:1 > /run/udev/data/c13:71
            printf '%s\\n' I:1 G:seat Q:seat V:1 > /run/udev/data/c226:0
            printf 'I:1\\nG:systemd\\nQ:systemd\\nE:LATIN=caf\\xe9\\nV:1\\n' > /run/udev/data/b8:0
            touch /run/udev/tags/{seat/c13:71,seat/c226:0,uaccess/c13:71,systemd/b8:0}
            """;

    private MockMachine() {}

    public static Command run(Command command) {
        // A newer umockdev looks for the database in its own folder.
        String link =
                "cd \"$UMOCKDEV_DIR\" && rm -rf run && mkdir run && ln -s /run/udev run && cd \"$OLDPWD\" && exec \"$@\"";
        return recorded(
                        Rig.root().resolve("tools/rigs/src/main/umockdev/machine.umockdev"),
                        command.under("sh", "-c", link, "sh"))
                .isolated(DATABASE);
    }

    /** The command on the devices of any umockdev recording. */
    public static Command recorded(Path recording, Command command) {
        Rig.requireTools("umockdev-run", "udevadm");
        return command.under("umockdev-run", "-d", recording, "--");
    }
}

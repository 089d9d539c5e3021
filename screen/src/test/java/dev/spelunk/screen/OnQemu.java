package dev.spelunk.screen;

import dev.spelunk.rigs.Command;
import dev.spelunk.rigs.Rig;
import org.junit.jupiter.api.BeforeAll;

/** What the tests in a guest with screens share. Its consoles are red, so that they are easy to tell. */
abstract class OnQemu {
    static final Qemu.Head VIRTIO = new Qemu.Head("gpu", 0);
    static final Qemu.Head SECOND = new Qemu.Head("gpu", 1);
    static final Qemu.Head BOCHS = new Qemu.Head("bochs", 0);
    static final Qemu.Head SIDEWAYS = new Qemu.Head("sideways", 0);
    private static final int CONSOLE_RED = 0xffaa0000;

    static Qemu qemu;

    @BeforeAll
    static void paintTheConsolesRed() {
        qemu = new Qemu();
        sh("for n in 1 2 7; do printf '\\e[41m\\e[2J' >/dev/tty$n; done; mkdir /run/faults");
    }

    static String sh(String script, Object... arguments) {
        return Command.shell(script, arguments).text();
    }

    static void assertConsoleShows() {
        Rig.eventually("the console shows", () -> {
            Qemu.Dump dump = qemu.dump(VIRTIO);
            return dump.pixel(300, 300) == CONSOLE_RED && dump.pixel(600, 400) == CONSOLE_RED;
        });
    }

    static void switchTo(int terminal) {
        sh("timeout 60 busybox chvt $1", terminal);
    }
}

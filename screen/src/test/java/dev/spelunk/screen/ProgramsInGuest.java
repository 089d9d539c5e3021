package dev.spelunk.screen;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.spelunk.evdev.DeviceDescription;
import dev.spelunk.evdev.KeyboardLayout;
import dev.spelunk.evdev.VirtualDevice;
import dev.spelunk.libc.ErrnoException;
import dev.spelunk.rigs.Command;
import dev.spelunk.rigs.Inner;
import dev.spelunk.rigs.Rig;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import org.junit.jupiter.api.Test;

/** Whole programs, each in a JVM of its own. */
@Inner
class ProgramsInGuest extends OnQemu {
    @Test
    void refusesEachLackWithItsCure() {
        Command.inside(ProgramsInGuest.class, "loseOneThingAfterAnother")
                .unprivileged()
                .under("unshare", "-m", "bash", "-ec", """
                        mount --bind /dev/null /usr/lib/x86_64-linux-gnu/libdrm.so.2
                        mkdir -p /run/dev/dri; cp -a /dev/{null,urandom,random,fb0} /run/dev; cp -a /dev/dri/card1 /run/dev/dri
                        chmod 0 /run/dev/dri/card1; mount --bind /run/dev /dev; mount -o remount,bind,dev /dev
                        exec "$@"
                        """, "bash")
                .succeed();
    }

    static void loseOneThingAfterAnother() throws IOException {
        Path card = Path.of("/dev/dri/card1");
        assertThatThrownBy(Screen::open)
                .hasMessage("open /dev/dri/card1: Permission denied (EACCES); join the 'video' group");
        Files.setPosixFilePermissions(card, PosixFilePermissions.fromString("rw-------"));
        assertThatThrownBy(Screen::open).isInstanceOf(ErrnoException.class).hasMessageContaining("libdrm2");
        Files.delete(card);
        try (Screen screen = Screen.open()) {
            assertThat(screen.name()).isEqualTo("fb0");
        }
        Files.delete(Path.of("/dev/fb0"));
        assertThatThrownBy(Screen::open)
                .hasMessageContainingAll("no graphics card and no framebuffer", "SPELUNK_SCREEN=memory");
    }

    private static void awaitLine(String line) {
        Command.Result waited = Command.shell("""
                for _ in $(seq 200); do journalctl -u kiosk -o cat >/run/kiosk.log; ! grep -qx "$1" /run/kiosk.log || exit 0; sleep 1; done
                cat /run/kiosk.log; exit 1
                """, line).run();
        assertThat(waited.status()).as(waited.out()).isZero();
    }

    private static void awaitPixel(int x, int y, int pixel) {
        Rig.eventually(
                "the kiosk shows " + Integer.toHexString(pixel),
                () -> qemu.dump(VIRTIO).pixel(x, y) == pixel);
    }

    @Test
    void theKioskRunsFromItsUnitWithoutRootUntilSigterm() {
        sh("""
                mkdir -p /opt/kiosk /opt/jdk; cp "$KIOSK"/* /opt/kiosk; chmod -R a+rX /opt/kiosk; mount --bind "$2" /opt/jdk
                sed 's|/usr/bin/java|/opt/jdk/bin/java -XX:TieredStopAtLevel=1|' "$1/examples/kiosk/kiosk.service" >/etc/systemd/system/kiosk.service
                udevadm trigger --action=add -s drm -s input; udevadm settle
                systemctl daemon-reload; systemctl start kiosk
                """, Rig.root(), System.getProperty("java.home"));
        try (VirtualDevice scanner = VirtualDevice.create(DeviceDescription.keyboard("Barcode scanner"));
                KeyboardLayout layout = KeyboardLayout.open("us")) {
            awaitLine("ready on card1-Virtual-1");
            assertThat(sh("ps -o uid= -p $(systemctl show -P MainPID kiosk)").strip())
                    .isNotEqualTo("0");
            qemu.tap(400, 400, 800, 480);
            awaitLine("pressed Drop off");
            scanner.type("4006381333931\n", layout);
            awaitLine("scanned 4006381333931");
            switchTo(2);
            assertConsoleShows();
            switchTo(7);
            awaitPixel(300, 330, 0xffe07a1f);
            awaitPixel(30, 330, 0xff2a6f97);
            // Not systemctl stop, after which systemd would reset the terminal itself.
            sh("""
                    printf '[Service]\\nRestart=no\\nTTYReset=no\\n' >>/etc/systemd/system/kiosk.service; systemctl daemon-reload
                    printf '\\e[41m\\e[2J' >/dev/tty7; systemctl kill -s TERM kiosk
                    """);
            assertConsoleShows();
            Rig.eventually(
                    "the kiosk ends",
                    () -> sh("systemctl show -P ActiveState kiosk").equals("inactive"));
            assertThat(sh("journalctl -u kiosk -o cat")).doesNotContain("Exception");
        } finally {
            sh("systemctl stop kiosk");
            switchTo(1);
        }
    }
}

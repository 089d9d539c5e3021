package dev.spelunk.examples;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.spelunk.evdev.AxisRange;
import dev.spelunk.evdev.Codes;
import dev.spelunk.evdev.DeviceDescription;
import dev.spelunk.evdev.VirtualDevice;
import dev.spelunk.libc.process.Signal;
import dev.spelunk.rigs.Command;
import dev.spelunk.rigs.Inner;
import dev.spelunk.systemd.Priority;
import dev.spelunk.systemd.service.JournalWriter;
import java.io.BufferedReader;
import java.util.List;
import org.junit.jupiter.api.Test;

@Inner
class OneLoopInGuest {
    private static final DeviceDescription PANEL =
            DeviceDescription.named("Panel")
                    .withProperty(Codes.INPUT_PROP_DIRECT)
                    .with(Codes.EV_KEY, Codes.BTN_TOUCH)
                    .withAxis(Codes.ABS_X, AxisRange.of(0, 999))
                    .withAxis(Codes.ABS_Y, AxisRange.of(0, 999));

    @Test
    void oneThreadHearsTheJournalPanelsThatComeAndGoAndASignal() throws Exception {
        Process loop =
                Command.java(Class.forName("OneLoop")).builder().redirectErrorStream(true).start();
        try (BufferedReader lines = loop.inputReader(UTF_8)) {
            assertThat(lines.readLine()).isEqualTo("ready");
            for (int x : List.of(100, 200)) {
                try (VirtualDevice panel = VirtualDevice.create(PANEL)) {
                    assertThat(lines.readLine()).isEqualTo("Arrived");
                    panel.emit(Codes.EV_ABS, Codes.ABS_X, x);
                    panel.tap(Codes.BTN_TOUCH);
                    assertThat(lines.readLine()).isEqualTo("tap at " + x + ", 0");
                    panel.emit(Codes.EV_KEY, Codes.BTN_TOUCH, 1);
                    panel.sync();
                    for (String message : List.of("a", "b", "c")) {
                        JournalWriter.send(Priority.INFO, "noise");
                        JournalWriter.send(Priority.CRITICAL, message);
                    }
                    assertThat(lines.readLine()).isEqualTo("errors: [a, b, c]");
                }
                // The finger that was down is no tap.
                assertThat(lines.readLine()).isEqualTo("Removed");
            }
            Signal.TERM.sendTo((int) loop.pid());
            assertThat(lines.readLine()).isNull();
            assertThat(loop.waitFor()).isZero();
        } finally {
            loop.destroyForcibly();
        }
    }
}

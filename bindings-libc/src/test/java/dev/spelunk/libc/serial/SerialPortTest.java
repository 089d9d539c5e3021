package dev.spelunk.libc.serial;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.spelunk.fun.Bytes;
import dev.spelunk.libc.Feed;
import dev.spelunk.libc.serial.SerialPort.ModemLine;
import dev.spelunk.libc.serial.SerialSettings.FlowControl;
import dev.spelunk.libc.system.Pty;
import dev.spelunk.libc.system.Terminal;
import dev.spelunk.rigs.Blocked;
import dev.spelunk.rigs.Command;
import dev.spelunk.rigs.Rig;
import java.lang.foreign.MemorySegment;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class SerialPortTest {
    private static final Duration LONG = Duration.ofMinutes(1);
    private static final SerialSettings USUAL = SerialSettings.of(9600);

    private final Pty device = Pty.open(new Terminal.Size(80, 24));
    private final SerialPort port = SerialPort.openShared(device.path(), USUAL);

    private void send(String text) {
        device.controller().write(text.getBytes(UTF_8));
    }

    @AfterEach
    void close() {
        port.close();
        device.close();
    }

    @Test
    void sttyAgreesOnEveryRateWithACodeAndAnyOtherIsKept() {
        for (int baud : new int[] {50, 134, 1200, 38_400, 57_600, 115_200, 921_600, 2_500_000, 4_000_000}) {
            port.configure(USUAL.withBaud(baud));
            assertThat(Command.of("stty", "-F", device.path(), "speed").text()).isEqualTo(Integer.toString(baud));
        }
        SerialSettings odd = SerialSettings.of(250_000).withStopBits(2).withFlowControl(FlowControl.RTS_CTS);
        port.configure(odd);
        assertThat(port.settings()).isEqualTo(odd).hasToString("250000 8N2 RTS_CTS");
    }

    @Test
    void everyBytePassesUnchangedBothWays() {
        byte[] all = new byte[256];
        IntStream.range(0, all.length).forEach(i -> all[i] = (byte) i);
        port.write(all);
        assertThat(port.drain(LONG)).isTrue();
        byte[] arrived = new byte[all.length];
        device.controller().readFully(MemorySegment.ofArray(arrived));
        assertThat(arrived).isEqualTo(all);
        for (byte each : all) {
            device.controller().write(new byte[] {each});
            assertThat(port.bytes().next(LONG)).contains(Bytes.of(new byte[] {each}));
        }
    }

    @Test
    void linesEndInAnyWayAndSurviveBeingSplit() {
        byte[] text = "a\r\nb\n\nc\r\u00e9\u20ac\r\n".getBytes(UTF_8);
        List<String> lines = new ArrayList<>();
        for (byte each : text) {
            device.controller().write(new byte[] {each});
            port.lines().seq(Duration.ZERO).forEach(lines::add);
        }
        port.lines().seq(Duration.ofMillis(50)).forEach(lines::add);
        assertThat(lines).containsExactly("a", "b", "", "c", "\u00e9\u20ac");
    }

    @Test
    void anEndlessLineComesInPiecesOfWholeCharacters() {
        String line = "\u20ac".repeat(30_000);
        Blocked<List<String>> reader =
                Blocked.on(() -> port.lines().seq().take(2).toList());
        send(line + "\n");
        assertThat(String.join("", reader.result())).isEqualTo(line);
    }

    @Test
    void unpluggingThrowsOnceAndLosesNothingThatWasRead() {
        Feed<String> lines = port.lines();
        send("whole\nhalf");
        assertThat(lines.next(LONG)).contains("whole");
        assertThat(port.isUnplugged()).isFalse();
        Blocked<Optional<String>> reader = Blocked.on(() -> lines.next(LONG));
        device.close();
        assertThatThrownBy(reader::result).hasMessageEndingWith("(ENODEV); the port was unplugged");
        assertThat(lines.seq().toList()).isEmpty();
        assertThat(port.bytes().next(LONG)).contains(Bytes.of("half"));
        assertThat(port.isUnplugged()).isTrue();
        assertThatThrownBy(() -> port.write("x")).hasMessageContaining("ENODEV");
        assertThatThrownBy(() -> port.drain(LONG)).hasMessageContaining("ENODEV");
    }

    @Test
    void exclusiveUseKeepsOthersOutUntilItEnds() {
        assertThatThrownBy(() -> SerialPort.open(device.path(), USUAL.withBaud(300)))
                .hasMessageContaining("EBUSY");
        assertThat(port.settings()).isEqualTo(USUAL);
        port.close();
        try (SerialPort _ = SerialPort.open(device.path(), USUAL)) {
            assertThatThrownBy(() -> SerialPort.openShared(device.path(), USUAL))
                    .hasMessageContaining("in use");
        }
        SerialPort.open(device.path(), USUAL).close();
    }

    @Test
    void xoffHoldsAWriteUpUntilXon() {
        port.configure(USUAL.withFlowControl(FlowControl.XON_XOFF));
        send("\023stopped\n");
        assertThat(port.lines().next(LONG)).contains("stopped");
        assertThatThrownBy(() -> port.write(new byte[1], Duration.ofMillis(20))).hasMessageContaining("ETIMEDOUT");
        send("\021");
        port.write(new byte[] {7}, LONG);
        assertThat(device.controller().read(new byte[8])).isEqualTo(1);
    }

    @Test
    void whatMakesNoSenseIsRefused() {
        assertThatThrownBy(() -> SerialPort.open(Path.of("/dev/null"), USUAL))
                .hasMessageContaining("not a serial port");
        assertThatThrownBy(() -> USUAL.withDataBits(9)).hasMessageContaining("5 to 8");
        assertThatThrownBy(() -> port.set(ModemLine.CTS, true)).hasMessageContaining("an input");
        assertThatThrownBy(port::modemLines).hasMessageContaining("no such lines");
    }

    @Test
    void anIdleTerminalWithMinZeroHasNotEnded() {
        MemorySegment buffer = MemorySegment.ofArray(new byte[16]);
        Command.of("stty", "-F", device.path(), "min", "0", "time", "0").succeed();
        assertThatThrownBy(() -> port.fd().read(buffer, Duration.ofMillis(10))).hasMessageContaining("ETIMEDOUT");
        assertThat(port.bytes().next(Duration.ofMillis(10))).isEmpty();
        Blocked<Long> reader = Blocked.on(() -> port.fd().read(buffer, LONG));
        send("hello");
        assertThat(reader.result()).isEqualTo(5);

        Command.of("stty", "-F", device.path(), "icanon").succeed();
        send("\004");
        assertThat(port.fd().read(buffer, LONG)).as("Ctrl-D").isEqualTo(-1);
        port.configure(USUAL);
        device.close();
        assertThat(port.fd().read(buffer, LONG)).as("a hang-up").isEqualTo(-1);
    }

    @Test
    void aVirtualPortIsFreeAfterItsUserHasEndedWithoutClosing() {
        port.close();
        Command user = Command.inside(SerialPortTest.class, "openAndHalt").env("PORT", device.path());
        Command plain =
                Rig.isRoot() ? user.under("setpriv", "--bounding-set=-sys_admin", "--inh-caps=-sys_admin") : user;
        plain.succeed();
        plain.succeed();
    }

    static void openAndHalt() {
        SerialPort.open(Path.of(System.getenv("PORT")), USUAL);
        Runtime.getRuntime().halt(0);
    }
}

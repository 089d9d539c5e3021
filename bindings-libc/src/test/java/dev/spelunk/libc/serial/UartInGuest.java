package dev.spelunk.libc.serial;

import static dev.spelunk.libc.raw.LibC.*;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.spelunk.libc.fs.Fs;
import dev.spelunk.libc.raw.serial_struct;
import dev.spelunk.libc.serial.SerialPort.ModemLine;
import dev.spelunk.libc.serial.SerialSettings.FlowControl;
import dev.spelunk.libc.serial.SerialSettings.Parity;
import dev.spelunk.rigs.Blocked;
import dev.spelunk.rigs.Command;
import dev.spelunk.rigs.Inner;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** The guest's second 16550, which is wired to nothing. */
@Inner
public class UartInGuest {
    private static final Path UART = Path.of("/dev/ttyS1");
    private static final Duration LONG = Duration.ofMinutes(1);
    private static final SerialSettings USUAL = SerialSettings.of(115_200);

    /** The chip's own loop: it hears what it sends, RTS as CTS, and DTR as DSR. glibc's headers lack the name. */
    private static final int TIOCM_LOOP = 0x8000;

    private static List<String> stty() {
        return List.of(Command.of("stty", "-a", "-F", UART).text().split("[\\s;]+"));
    }

    private static String driver() {
        return Command.of("grep", "^1:", "/proc/tty/driver/serial").text();
    }

    private static void setFastestRate(int baud) {
        try (SerialPort port = SerialPort.open(UART, USUAL);
                Arena arena = Arena.ofConfined()) {
            MemorySegment chip = serial_struct.allocate(arena);
            port.fd().ioctl(TIOCGSERIAL(), chip);
            serial_struct.baud_base(chip, baud);
            port.fd().ioctl(TIOCSSERIAL(), chip);
        }
    }

    private static SerialPort looped(SerialSettings settings) {
        SerialPort port = SerialPort.open(UART, settings);
        port.fd().ioctl(TIOCMBIS(), MemorySegment.ofArray(new int[] {TIOCM_LOOP}));
        return port;
    }

    @Test
    void sttySeesEverySetting() {
        Map<SerialSettings, String> expected = Map.of(
                USUAL,
                "115200 cs8 -parenb -cstopb -crtscts -ixon -icanon -echo -opost clocal",
                new SerialSettings(1200, 7, Parity.EVEN, 2, FlowControl.RTS_CTS),
                "1200 cs7 parenb -parodd -cmspar cstopb crtscts -ixon",
                new SerialSettings(9600, 6, Parity.ODD, 1, FlowControl.XON_XOFF),
                "9600 cs6 parenb parodd -cmspar -crtscts ixon ixoff",
                USUAL.withParity(Parity.MARK).withDataBits(5),
                "cs5 parenb parodd cmspar",
                USUAL.withParity(Parity.SPACE),
                "parenb -parodd cmspar");
        expected.forEach((settings, words) -> {
            try (SerialPort port = SerialPort.open(UART, settings)) {
                assertThat(stty()).contains(words.split(" "));
                assertThat(port.settings()).isEqualTo(settings);
            }
        });
    }

    @Test
    void aRateBeyondTheChipsClockIsRefusedAndWorksWithAFasterOne() {
        try (SerialPort port = SerialPort.open(UART, USUAL.withBaud(9600))) {
            assertThatThrownBy(() -> port.configure(USUAL.withBaud(250_000).withStopBits(2)))
                    .hasMessageContaining("cannot do 250000 8N2");
            assertThat(stty()).contains("9600", "-cstopb");
        }
        setFastestRate(1_500_000);
        try (SerialPort port = looped(USUAL.withBaud(250_000))) {
            assertThat(port.settings().baud()).isEqualTo(250_000);
            port.write("fast\n");
            assertThat(port.lines().next(LONG)).contains("fast");
        } finally {
            setFastestRate(115_200);
        }
    }

    @Test
    void modemLinesAreSetAndRead() {
        try (SerialPort port = looped(USUAL)) {
            port.set(ModemLine.DTR, false);
            port.set(ModemLine.RTS, true);
            assertThat(port.modemLines())
                    .contains(ModemLine.RTS, ModemLine.CTS)
                    .doesNotContain(ModemLine.DTR, ModemLine.DSR);
            assertThat(driver()).contains("RTS").doesNotContain("DTR");
            port.set(ModemLine.DTR, true);
            port.set(ModemLine.RTS, false);
            assertThat(port.modemLines())
                    .contains(ModemLine.DTR, ModemLine.DSR)
                    .doesNotContain(ModemLine.RTS, ModemLine.CTS);
        }
    }

    @Test
    void drainWaitsForWhatFlowControlHoldsUp() {
        try (SerialPort port = looped(USUAL.withFlowControl(FlowControl.XON_XOFF))) {
            port.fd().withNumber(number -> tcflow(number, TCOOFF()));
            port.write("held\n");
            assertThat(port.drain(Duration.ofMillis(50))).isFalse();
            port.fd().withNumber(number -> tcflow(number, TCOON()));
            assertThat(port.drain(LONG)).isTrue();
            assertThat(port.lines().next(LONG)).contains("held");
        }
    }

    @Test
    void aBreakHoldsTheLineUntilItsTimeOrAnInterrupt() {
        // Bit 6 of the chip's line control register.
        Command breaking =
                Command.shell("echo $(($(dd if=/dev/port bs=1 skip=$((0x2fb)) count=1 | od -An -tu1) >> 6 & 1))");
        try (SerialPort port = SerialPort.open(UART, USUAL)) {
            port.sendBreak(Duration.ofMillis(10));
            assertThat(breaking.text()).isEqualTo("0");
            Blocked<Boolean> sender = Blocked.on(() -> {
                port.sendBreak(LONG);
                return true;
            });
            assertThat(breaking.text()).isEqualTo("1");
            sender.thread().interrupt();
            assertThatThrownBy(sender::result).hasMessageContaining("EINTR");
            assertThat(breaking.text()).isEqualTo("0");
        }
    }

    @Test
    void exclusiveUseKeepsOtherUsersOutAndAHangUpIsUnplugging() {
        Fs.chmod(UART, 0666);
        Command other = Command.of("stty", "-F", UART).under("setpriv", "--reuid=65534");
        try (SerialPort port = SerialPort.open(UART, USUAL)) {
            assertThat(other.run().err()).contains("Device or resource busy");
            Blocked<Long> reader = Blocked.on(() -> port.bytes().seq().count());
            port.fd().ioctl(TIOCVHANGUP(), 0);
            assertThatThrownBy(reader::result).hasMessageContaining("unplugged");
        }
        other.succeed();
    }

    @Test
    void theKernelKeepsOthersOutOfARealPort() {
        Command other = Command.of("stty", "-F", UART).under("setpriv", "--bounding-set=-sys_admin");
        try (SerialPort _ = SerialPort.open(UART, USUAL)) {
            assertThat(other.run().err()).contains("busy");
        }
        other.succeed();
    }
}

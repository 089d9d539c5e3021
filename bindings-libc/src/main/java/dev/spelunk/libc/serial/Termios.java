package dev.spelunk.libc.serial;

import static dev.spelunk.libc.raw.LibC.*;

import dev.spelunk.libc.raw.termios2;
import dev.spelunk.libc.serial.SerialSettings.FlowControl;
import dev.spelunk.libc.serial.SerialSettings.Parity;
import java.lang.foreign.MemorySegment;
import java.util.List;
import java.util.stream.Stream;

/** Settings to and from the kernel's {@code termios2}, which takes any rate and is the same under every glibc. */
final class Termios {
    static final long GET = Integer.toUnsignedLong(SPELUNK_TCGETS2());
    static final long SET = Integer.toUnsignedLong(SPELUNK_TCSETS2());

    // The rates that have a code, in the codes' order. Programs on an older glibc understand only those.
    private static final List<Integer> FROM_B50 =
            List.of(50, 75, 110, 134, 150, 200, 300, 600, 1200, 1800, 2400, 4800, 9600, 19_200, 38_400);
    private static final List<Integer> FROM_B57600 = List.of(
            57_600, 115_200, 230_400, 460_800, 500_000, 576_000, 921_600, 1_000_000, 1_152_000, 1_500_000, 2_000_000,
            2_500_000, 3_000_000, 3_500_000, 4_000_000);
    private static final List<Integer> FROM_5_BITS = List.of(CS5(), CS6(), CS7(), CS8());
    private static final byte XON = 0x11;
    private static final byte XOFF = 0x13;

    private Termios() {}

    /** Makes it raw, with these settings. Whether a close drops DTR stays as it is. */
    static void encode(SerialSettings settings, MemorySegment mode) {
        termios2.c_cflag(
                mode,
                (termios2.c_cflag(mode) & HUPCL())
                        | CREAD()
                        | CLOCAL()
                        | code(settings.baud())
                        | FROM_5_BITS.get(settings.dataBits() - 5)
                        | bits(settings.parity())
                        | (settings.stopBits() == 2 ? CSTOPB() : 0)
                        | (settings.flowControl() == FlowControl.RTS_CTS ? CRTSCTS() : 0));
        termios2.c_iflag(
                mode,
                (settings.parity() == Parity.NONE ? 0 : INPCK() | IGNPAR())
                        | (settings.flowControl() == FlowControl.XON_XOFF ? IXON() | IXOFF() : 0));
        termios2.c_oflag(mode, 0);
        termios2.c_lflag(mode, 0);
        termios2.c_ispeed(mode, settings.baud());
        termios2.c_ospeed(mode, settings.baud());
        MemorySegment characters = termios2.c_cc(mode);
        characters.set(C_CHAR, VMIN(), (byte) 1);
        characters.set(C_CHAR, VTIME(), (byte) 0);
        characters.set(C_CHAR, VSTART(), XON);
        characters.set(C_CHAR, VSTOP(), XOFF);
    }

    static SerialSettings decode(MemorySegment mode) {
        int control = termios2.c_cflag(mode);
        Parity parity = Stream.of(Parity.values())
                .filter(each -> bits(each) == (control & bits(Parity.MARK)))
                .findFirst()
                .orElse(Parity.NONE);
        FlowControl software = (termios2.c_iflag(mode) & IXON()) != 0 ? FlowControl.XON_XOFF : FlowControl.NONE;
        return new SerialSettings(
                Math.max(1, termios2.c_ospeed(mode)),
                5 + FROM_5_BITS.indexOf(control & CSIZE()),
                parity,
                (control & CSTOPB()) != 0 ? 2 : 1,
                (control & CRTSCTS()) != 0 ? FlowControl.RTS_CTS : software);
    }

    private static int code(int baud) {
        if (FROM_B50.contains(baud)) {
            return SPELUNK_B50() + FROM_B50.indexOf(baud);
        }
        return FROM_B57600.contains(baud) ? SPELUNK_B57600() + FROM_B57600.indexOf(baud) : SPELUNK_BOTHER();
    }

    private static int bits(Parity parity) {
        return switch (parity) {
            case NONE -> 0;
            case EVEN -> PARENB();
            case ODD -> PARENB() | PARODD();
            case SPACE -> PARENB() | CMSPAR();
            case MARK -> PARENB() | CMSPAR() | PARODD();
        };
    }
}

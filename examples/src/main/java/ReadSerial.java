// Needs: a serial port and its rate, such as /dev/ttyUSB0 250000
import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.serial.SerialPort;
import dev.spelunk.libc.serial.SerialSettings;

/** Prints the lines that a device sends, until it is unplugged. */
void main(String[] args) {
    SerialSettings settings = SerialSettings.of(Integer.parseInt(args[1]));
    try (SerialPort port = SerialPort.open(Path.of(args[0]), settings)) {
        IO.println("listening at " + port.settings());
        try {
            port.lines().seq().forEach(IO::println);
        } catch (ErrnoException failure) {
            if (!port.isUnplugged()) {
                throw failure;
            }
            IO.println("unplugged");
        }
    }
}

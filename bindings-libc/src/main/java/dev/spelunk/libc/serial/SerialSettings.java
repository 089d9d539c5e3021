package dev.spelunk.libc.serial;

import static java.util.Objects.requireNonNull;

/**
 * How bytes go over a serial line.
 *
 * @param baud bits a second; any rate that the port can make
 * @param dataBits from 5 to 8
 * @param parity the bit that checks each byte; a byte that fails the check is dropped
 * @param stopBits 1 or 2
 * @param flowControl how either side tells the other to pause
 */
public record SerialSettings(int baud, int dataBits, Parity parity, int stopBits, FlowControl flowControl) {
    /** The bit that checks each byte. */
    public enum Parity {
        /** There is none. */
        NONE,
        /** It makes the number of ones odd. */
        ODD,
        /** It makes the number of ones even. */
        EVEN,
        /** It is always 1. */
        MARK,
        /** It is always 0. */
        SPACE
    }

    /** How either side tells the other to pause. */
    public enum FlowControl {
        /** Neither can. */
        NONE,
        /** By the lines RTS and CTS. */
        RTS_CTS,
        /** By the bytes 0x13 and 0x11, which then cannot be data. */
        XON_XOFF
    }

    /** Checks the ranges. */
    public SerialSettings {
        requireNonNull(parity);
        requireNonNull(flowControl);
        if (baud <= 0) {
            throw new IllegalArgumentException("a baud rate is above 0, not " + baud);
        }
        if (dataBits < 5 || dataBits > 8) {
            throw new IllegalArgumentException("there are 5 to 8 data bits, not " + dataBits);
        }
        if (stopBits != 1 && stopBits != 2) {
            throw new IllegalArgumentException("there are 1 or 2 stop bits, not " + stopBits);
        }
    }

    /** Eight data bits, no parity, one stop bit and no flow control. */
    public static SerialSettings of(int baud) {
        return new SerialSettings(baud, 8, Parity.NONE, 1, FlowControl.NONE);
    }

    /** The same at another rate. */
    public SerialSettings withBaud(int rate) {
        return new SerialSettings(rate, dataBits, parity, stopBits, flowControl);
    }

    /** The same with this many data bits. */
    public SerialSettings withDataBits(int count) {
        return new SerialSettings(baud, count, parity, stopBits, flowControl);
    }

    /** The same with this parity. */
    public SerialSettings withParity(Parity kind) {
        return new SerialSettings(baud, dataBits, kind, stopBits, flowControl);
    }

    /** The same with this many stop bits. */
    public SerialSettings withStopBits(int count) {
        return new SerialSettings(baud, dataBits, parity, count, flowControl);
    }

    /** The same with this flow control. */
    public SerialSettings withFlowControl(FlowControl kind) {
        return new SerialSettings(baud, dataBits, parity, stopBits, kind);
    }

    /** The usual short form, such as {@code 9600 8N1}, and the flow control if there is any. */
    @Override
    public String toString() {
        return baud + " " + dataBits + parity.name().charAt(0) + stopBits
                + (flowControl == FlowControl.NONE ? "" : " " + flowControl);
    }
}

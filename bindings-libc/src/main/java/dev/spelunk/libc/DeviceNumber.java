package dev.spelunk.libc;

import dev.spelunk.libc.internal.call.CFunction;
import dev.spelunk.libc.raw.LibC;

/**
 * The number of a block or character device.
 *
 * @param major names the driver
 * @param minor names one of the driver's devices
 */
public record DeviceNumber(int major, int minor) {
    private static final CFunction MAJOR = CFunction.libc("gnu_dev_major");
    private static final CFunction MINOR = CFunction.libc("gnu_dev_minor");

    /** Splits a C {@code dev_t}. */
    public static DeviceNumber of(long devT) {
        return new DeviceNumber(MAJOR.status(devT), MINOR.status(devT));
    }

    /** The C {@code dev_t}. */
    public long toDevT() {
        return LibC.gnu_dev_makedev(major, minor);
    }

    /** The form {@code 8:1}. */
    @Override
    public String toString() {
        return major + ":" + minor;
    }
}

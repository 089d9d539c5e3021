package dev.spelunk.udev;

import static dev.spelunk.udev.raw.LibUdev.*;

import dev.spelunk.fun.Seq;
import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.internal.call.CFunction;
import dev.spelunk.libc.internal.call.CStrings;
import dev.spelunk.libc.internal.own.Handle;
import dev.spelunk.libc.raw.LibC;
import dev.spelunk.udev.raw.LibUdev;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;

/**
 * The open hardware database. It needs no daemon, and never waits. Any thread may use it, one at a time. Close it, or
 * its {@link Udev}; what it has returned stays valid.
 */
public final class Hwdb implements AutoCloseable {
    private static final CFunction NEW = CFunction.of(LibUdev.class, "udev_hwdb_new");

    /**
     * What a piece of hardware is called.
     *
     * @param vendor such as {@code Logitech, Inc.}
     * @param model such as {@code Unifying Receiver}
     */
    public record Names(Optional<String> vendor, Optional<String> model) {}

    private final Handle handle;

    Hwdb(Handle udev) {
        try {
            handle = udev.child("the hardware database", context -> NEW.pointer(context), LibUdev::udev_hwdb_unref);
        } catch (ErrnoException failure) {
            throw failure.errno() == LibC.ENOENT()
                    ? failure.withHint("install the package udev, or run 'systemd-hwdb update'")
                    : failure;
        }
    }

    /** All that it has for a modalias, such as {@code usb:v046DpC52B}; nothing if it does not know it. */
    public Map<String, String> lookUp(String modalias) {
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment key = CStrings.allocate(arena, modalias);
            return handle.use(
                    hwdb -> Entries.asText(Entries.values(udev_hwdb_get_properties_list_entry(hwdb, key, 0))));
        }
    }

    /** The names for a pair of USB ids. */
    public Names usb(int vendor, int product) {
        return names("usb:v%04Xp%04X".formatted(vendor, product));
    }

    /** The names for a pair of PCI ids. */
    public Names pci(int vendor, int device) {
        return names("pci:v%08Xd%08X".formatted(vendor, device));
    }

    /** The names of a device, or of the nearest one above it whose vendor is known. */
    public Names names(Device device) {
        return Seq.of(Seq.of(device), device.ancestors())
                .flatMap(devices -> devices)
                .map(each -> names(modalias(each)))
                .filter(names -> names.vendor().isPresent())
                .first()
                .orElseGet(() -> new Names(Optional.empty(), Optional.empty()));
    }

    // A whole USB device has no modalias; only its interfaces do.
    private static String modalias(Device device) {
        DeviceAttributes attributes = device.attributes();
        return device.isUsbDevice()
                ? "usb:v" + attributes.text("idVendor").orElse("").toUpperCase(Locale.ROOT) + "p"
                        + attributes.text("idProduct").orElse("").toUpperCase(Locale.ROOT)
                : device.property("MODALIAS").orElse("");
    }

    private Names names(String modalias) {
        Map<String, String> found = lookUp(modalias);
        return new Names(
                Optional.ofNullable(found.get("ID_VENDOR_FROM_DATABASE")),
                Optional.ofNullable(found.get("ID_MODEL_FROM_DATABASE")));
    }

    /** The {@code struct udev_hwdb *}, for the raw layer. It is valid while this is open and reachable. */
    public MemorySegment handle() {
        return handle.pointer();
    }

    @Override
    public void close() {
        handle.close();
    }
}

package dev.spelunk.evdev;

/**
 * Who made a device, in numbers of 16 bits each.
 *
 * @param bus such as {@link Codes#BUS_USB}
 * @param vendor the vendor
 * @param product the product
 * @param version the product's version
 */
public record DeviceIds(int bus, int vendor, int product, int version) {
    /** Checks the sizes. */
    public DeviceIds {
        if ((bus | vendor | product | version) >>> Character.SIZE != 0) {
            throw new IllegalArgumentException("an id has 16 bits");
        }
    }

    /** The four numbers in hexadecimal. */
    @Override
    public String toString() {
        return "%04x %04x %04x %04x".formatted(bus, vendor, product, version);
    }
}

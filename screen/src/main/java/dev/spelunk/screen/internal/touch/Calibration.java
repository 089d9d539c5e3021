package dev.spelunk.screen.internal.touch;

import dev.spelunk.pixman.Point;
import dev.spelunk.udev.Udev;
import java.nio.file.Path;
import java.util.Optional;
import java.util.stream.Stream;

/** libinput's matrix, which takes a touch to the display. Both go from 0 to 1. */
public record Calibration(double a, double b, double c, double d, double e, double f) {
    static final Calibration NONE = new Calibration(1, 0, 0, 0, 1, 0);

    public Calibration {
        if (!Double.isFinite(a + b + c + d + e + f)) {
            throw new IllegalArgumentException("a calibration has six finite numbers");
        }
    }

    /** What udev has for an input device now. It is empty if the device is gone, and a malformed matrix counts as none, as in libinput. */
    static Optional<Calibration> of(Path node) {
        try (Udev udev = Udev.open()) {
            return udev.byFile(node)
                    .map(device -> device.property("LIBINPUT_CALIBRATION_MATRIX")
                            .map(Calibration::parse)
                            .orElse(NONE));
        }
    }

    private static Calibration parse(String text) {
        try {
            double[] n = Stream.of(text.strip().split("\\s+", -1))
                    .mapToDouble(Double::parseDouble)
                    .toArray();
            return n.length == 6 ? new Calibration(n[0], n[1], n[2], n[3], n[4], n[5]) : NONE;
        } catch (IllegalArgumentException malformed) {
            return NONE;
        }
    }

    Point apply(double x, double y) {
        return new Point(a * x + b * y + c, d * x + e * y + f);
    }
}

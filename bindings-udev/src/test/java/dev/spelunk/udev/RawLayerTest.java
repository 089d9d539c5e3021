package dev.spelunk.udev;

import dev.spelunk.rigs.RawLayerContract;
import dev.spelunk.udev.raw.LibUdev;
import java.io.IOException;
import org.junit.jupiter.api.Test;

class RawLayerTest extends RawLayerContract {
    RawLayerTest() {
        super(LibUdev.class);
    }

    @Test
    void coversTheLibrary() throws IOException {
        assertCovers("libudev.so.1", "udev_.*", "252", 92);
    }

    @Test
    void newerFunctionsNameTheirRelease() throws IOException {
        assertKnowsReleasesAfter("systemd 239", "libudev.so.1");
    }
}

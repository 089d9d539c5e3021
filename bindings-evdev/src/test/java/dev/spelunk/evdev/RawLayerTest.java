package dev.spelunk.evdev;

import dev.spelunk.evdev.raw.LibEvdev;
import dev.spelunk.rigs.RawLayerContract;
import java.io.IOException;
import org.junit.jupiter.api.Test;

class RawLayerTest extends RawLayerContract {
    RawLayerTest() {
        super(LibEvdev.class);
    }

    @Test
    void coversTheLibrary() throws IOException {
        assertCovers("libevdev.so.2", "libevdev_.*", "1.13", 87);
    }

    @Test
    void newerFunctionsNameTheirRelease() throws IOException {
        assertKnowsReleasesAfter("libevdev 1.7", "libevdev.so.2");
    }
}

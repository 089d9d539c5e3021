package dev.spelunk.systemd;

import dev.spelunk.rigs.RawLayerContract;
import dev.spelunk.systemd.raw.LibSystemd;
import java.io.IOException;
import org.junit.jupiter.api.Test;

class RawLayerTest extends RawLayerContract {
    RawLayerTest() {
        super(LibSystemd.class);
    }

    @Test
    void coversTheLibrary() throws IOException {
        assertCovers("libsystemd.so.0", "sd_(?!event).*", "252", 400);
    }

    @Test
    void newerFunctionsNameTheirRelease() throws IOException {
        assertKnowsReleasesAfter("systemd 239", "libsystemd.so.0");
    }
}

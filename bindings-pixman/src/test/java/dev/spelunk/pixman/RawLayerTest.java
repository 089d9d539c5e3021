package dev.spelunk.pixman;

import dev.spelunk.pixman.raw.LibPixman;
import dev.spelunk.rigs.RawLayerContract;
import java.io.IOException;
import org.junit.jupiter.api.Test;

class RawLayerTest extends RawLayerContract {
    RawLayerTest() {
        super(LibPixman.class);
    }

    @Test
    void coversTheLibrary() throws IOException {
        assertCovers("libpixman-1.so.0", "pixman_.*", "0.44", 145);
    }
}

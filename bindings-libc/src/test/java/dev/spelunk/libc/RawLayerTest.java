package dev.spelunk.libc;

import static org.assertj.core.api.Assertions.assertThat;

import dev.spelunk.libc.raw.LibC;
import dev.spelunk.rigs.RawLayerContract;
import java.io.IOException;
import org.junit.jupiter.api.Test;

class RawLayerTest extends RawLayerContract {
    RawLayerTest() {
        super(LibC.class);
    }

    @Test
    void coversTheLibrary() throws IOException {
        assertThat(functions())
                .hasSizeGreaterThanOrEqualTo(600)
                .contains("puts", "printf", "qsort", "socket", "cos")
                .doesNotContain("fork", "vfork", "clone");
    }
}

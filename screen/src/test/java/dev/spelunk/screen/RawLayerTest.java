package dev.spelunk.screen;

import dev.spelunk.rigs.RawLayerContract;
import dev.spelunk.screen.raw.LibDrm;
import dev.spelunk.screen.raw.kernel.Kernel;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RawLayerTest extends RawLayerContract {
    RawLayerTest() {
        super(LibDrm.class);
    }

    @ParameterizedTest
    @CsvSource({"amd64, x86_64-linux-gnu", "aarch64, aarch64-linux-gnu"})
    void theKernelsLayerIsTheCCompilersToo(String architecture, String triple) throws IOException {
        assertMatchesTheCCompiler(
                Kernel.class, Path.of("src/main/jextract/kernel").toAbsolutePath(), architecture, triple);
    }
}

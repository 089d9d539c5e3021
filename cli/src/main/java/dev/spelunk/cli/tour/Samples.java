package dev.spelunk.cli.tour;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.Consumer;
import java.util.zip.GZIPInputStream;

/** Stand-in data for a machine that has no input device or no journal. */
public final class Samples {
    private Samples() {}

    /** Gives {@code reader} the sample as a file, which is deleted afterwards. */
    public static void with(String name, Consumer<Path> reader) throws IOException {
        Path file = Files.createTempFile("spelunk-sample-", ".tmp");
        try (InputStream packed = requireNonNull(Samples.class.getResourceAsStream(name));
                InputStream data = name.endsWith(".gz") ? new GZIPInputStream(packed) : packed;
                OutputStream out = Files.newOutputStream(file)) {
            data.transferTo(out);
            reader.accept(file);
        } finally {
            Files.delete(file);
        }
    }
}

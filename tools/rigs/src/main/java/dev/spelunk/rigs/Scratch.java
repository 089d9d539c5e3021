package dev.spelunk.rigs;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** A temporary folder for where JUnit's own does not reach. It is deleted on close, however deep it is. */
public final class Scratch implements AutoCloseable {
    private final Path path;

    public Scratch() {
        try {
            path = Files.createTempDirectory("spelunk-");
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public Path path() {
        return path;
    }

    @Override
    public void close() {
        try {
            Process rm = new ProcessBuilder("rm", "-rf", "--one-file-system", path.toString())
                    .redirectOutput(ProcessBuilder.Redirect.DISCARD)
                    .redirectErrorStream(true)
                    .start();
            rm.getOutputStream().close();
            rm.onExit().join();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}

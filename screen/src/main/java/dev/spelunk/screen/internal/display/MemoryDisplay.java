package dev.spelunk.screen.internal.display;

import dev.spelunk.libc.Fd;
import dev.spelunk.libc.fs.Mapping;
import dev.spelunk.pixman.Box;
import dev.spelunk.pixman.Image;
import dev.spelunk.pixman.PixelFormat;
import dev.spelunk.screen.ScreenMode;
import dev.spelunk.screen.internal.picture.Buffer;
import dev.spelunk.screen.internal.picture.Rotation;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Two buffers in memory, which flip at once. */
public final class MemoryDisplay implements Display {
    private final ScreenMode mode;
    private final @Nullable Path folder;
    private final List<Mapping> mappings = new ArrayList<>();
    private final List<Buffer> buffers = new ArrayList<>();
    private boolean started;
    private int saved;

    public MemoryDisplay(ScreenMode mode, @Nullable Path folder) {
        this.mode = mode;
        this.folder = folder;
        if (folder != null) {
            try {
                Files.createDirectories(folder);
            } catch (IOException failure) {
                throw new UncheckedIOException("cannot make the folder for frames " + folder, failure);
            }
        }
    }

    @Override
    public String name() {
        return "memory";
    }

    @Override
    public Optional<Fd> fd() {
        return Optional.empty();
    }

    @Override
    public Scanout probe() {
        int stride = mode.width() * Integer.BYTES;
        while (buffers.size() < 2) {
            mappings.add(Mapping.anonymous((long) stride * mode.height()));
            buffers.add(new Buffer(
                    mappings.getLast().segment(), PixelFormat.X8R8G8B8, mode.width(), mode.height(), stride));
        }
        return new Scanout(mode, Rotation.NONE, buffers);
    }

    @Override
    public Progress start(int buffer) {
        // The black with which every screen opens is no frame of the program's.
        if (started) {
            save(buffers.get(buffer));
        }
        started = true;
        return Progress.SHOWN;
    }

    @Override
    public Progress flip(int buffer, List<Box> changed) {
        return start(buffer);
    }

    private void save(Buffer buffer) {
        if (folder != null) {
            try (Image shown =
                    Image.wrap(buffer.format(), buffer.width(), buffer.height(), buffer.memory(), buffer.stride())) {
                shown.save(folder.resolve(String.format(Locale.ROOT, "frame-%06d.png", ++saved)));
            }
        }
    }

    @Override
    public void off() {}

    @Override
    public void close() {
        mappings.forEach(Mapping::close);
    }
}

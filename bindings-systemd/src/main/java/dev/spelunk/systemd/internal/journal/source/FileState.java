package dev.spelunk.systemd.internal.journal.source;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What tells whether a file has been replaced, cut short or written to. */
public record FileState(Path path, @Nullable Object identity, long size, Instant modified) {
    public static FileState of(Path path) {
        try {
            BasicFileAttributes file = Files.readAttributes(path, BasicFileAttributes.class);
            return new FileState(
                    path, file.fileKey(), file.size(), file.lastModifiedTime().toInstant());
        } catch (IOException gone) {
            return new FileState(path, null, 0, Instant.EPOCH);
        }
    }

    public static List<FileState> all(Location location) {
        List<FileState> states = new ArrayList<>();
        for (Path file : location.candidates()) {
            states.add(of(file));
        }
        return states;
    }
}

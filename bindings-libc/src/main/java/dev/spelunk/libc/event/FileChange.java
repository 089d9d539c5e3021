package dev.spelunk.libc.event;

import static dev.spelunk.libc.raw.LibC.*;

import dev.spelunk.fun.Row;
import dev.spelunk.libc.internal.call.PathBytes;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * Something that happened to a watched file. As a row it has {@code kind} (in lower case), {@code path},
 * {@code directory} and {@code cookie}.
 *
 * @param kind what happened
 * @param path to what, starting with the path that was watched; empty for an overflow
 * @param directory whether that is a directory
 * @param cookie the same in the two halves of one move, and else 0
 */
public record FileChange(Kind kind, Path path, boolean directory, int cookie) implements Row {
    private static final List<String> FIELDS = List.of("kind", "path", "directory", "cookie");

    /** What happened. */
    public enum Kind {
        /** It was created. */
        CREATED(IN_CREATE()),
        /** Its content was written. */
        MODIFIED(IN_MODIFY()),
        /** It was closed after having been open for writing. */
        WRITTEN(IN_CLOSE_WRITE()),
        /** Its permissions, owner, times or attributes changed. */
        METADATA(IN_ATTRIB()),
        /** It was moved away from this path. */
        MOVED_FROM(IN_MOVED_FROM() | IN_MOVE_SELF()),
        /** It was moved to this path. */
        MOVED_TO(IN_MOVED_TO()),
        /** It was deleted. */
        DELETED(IN_DELETE() | IN_DELETE_SELF()),
        /** It was opened. Reported only when asked for. */
        OPENED(IN_OPEN()),
        /** It was read. Reported only when asked for. */
        READ(IN_ACCESS()),
        /** Its file system was unmounted. Always reported. */
        UNMOUNTED(IN_UNMOUNT()),
        /** The kernel's queue ran over and changes were lost: look at the files again. Always reported. */
        OVERFLOW(IN_Q_OVERFLOW());

        final int bits;

        Kind(int bits) {
            this.bits = bits;
        }
    }

    @Override
    public @Nullable Object field(String name) {
        return switch (name) {
            case "kind" -> kind.name().toLowerCase(Locale.ROOT);
            case "path" -> PathBytes.field(path);
            case "directory" -> directory;
            case "cookie" -> Integer.toUnsignedLong(cookie);
            default -> null;
        };
    }

    @Override
    public List<String> fieldNames() {
        return FIELDS;
    }
}

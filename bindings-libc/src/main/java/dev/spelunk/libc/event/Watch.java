package dev.spelunk.libc.event;

import static dev.spelunk.libc.raw.LibC.*;
import static java.util.Objects.requireNonNull;

import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.Stat;
import dev.spelunk.libc.event.FileChange.Kind;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One thing that a caller has asked to watch. It knows nothing of the others, though they may cover the same files. */
abstract sealed class Watch permits TreeWatch, NameWatch {
    static final int ENTRIES = IN_CREATE() | IN_DELETE() | IN_MOVED_FROM() | IN_MOVED_TO();
    static final int SELF = IN_MOVE_SELF() | IN_DELETE_SELF();
    private static final int MOST_LINKS = 40;

    /**
     * One of the kernel's events.
     *
     * @param name the entry that it is about, or null for the watched file itself
     * @param position how many bytes of events came before it
     */
    record Event(int id, int mask, int cookie, @Nullable Path name, long position) {
        boolean is(int bits) {
            return (mask & bits) != 0;
        }
    }

    /** Every entry that the kernel passes on its way to a path, links included, and whether it gets to the last. */
    record Way(List<Path> steps, boolean complete) {}

    final WatchTable table;
    final Path path;
    final int mask;
    final Set<Integer> held = new HashSet<>();
    private final Consumer<FileChange> changes;

    Watch(WatchTable table, Path path, int mask, Consumer<FileChange> changes) {
        this.table = table;
        this.path = requireNonNull(path);
        this.mask = mask;
        this.changes = changes;
    }

    abstract void install();

    /** Whether it reports all that {@code other} would. */
    abstract boolean covers(Watch other);

    abstract void handle(Event event);

    /** Looks at the files again, after events were lost. */
    abstract void recover();

    /** Runs after something, anywhere, has been mounted or unmounted. */
    void mountsChanged() {}

    /** Runs after a batch of events. Returns true to be run after the next one too. */
    boolean settle() {
        return false;
    }

    void end() {
        List.copyOf(held).forEach(id -> table.release(this, id));
    }

    final void report(int happened, Path where, boolean directory, int cookie) {
        for (Kind kind : Kind.values()) {
            if ((happened & mask & kind.bits) != 0) {
                changes.accept(new FileChange(kind, where, directory, cookie));
            }
        }
    }

    final Way way() {
        List<Path> steps = new ArrayList<>();
        Deque<Path> names = new ArrayDeque<>();
        path.forEach(names::add);
        Path at = path.isAbsolute() ? Path.of("/") : Path.of(".");
        for (int links = 0; !names.isEmpty() && links <= MOST_LINKS && Files.isDirectory(at); ) {
            Path name = names.pop();
            Path next = at.resolve(name);
            if (!List.of("", ".", "..").contains(name.toString())) {
                steps.add(next);
            }
            try {
                Path target = Files.readSymbolicLink(next);
                for (int i = target.getNameCount() - 1; i >= 0; i--) {
                    names.push(target.getName(i));
                }
                at = target.isAbsolute() ? Path.of("/") : at;
                links++;
            } catch (IOException notALink) {
                at = next;
            }
        }
        return new Way(steps, names.isEmpty());
    }

    /** The file that the path leads to now. */
    final Optional<Stat> target() {
        try {
            return Optional.of(Stat.of(path));
        } catch (ErrnoException unreachable) {
            return Optional.empty();
        }
    }
}

package dev.spelunk.libc.event;

import static dev.spelunk.libc.raw.LibC.*;
import static java.util.Objects.requireNonNull;

import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.FileType;
import dev.spelunk.libc.Stat;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Follows a name, by watching each directory on the way to it for the one entry that leads on. */
final class NameWatch extends Watch {
    private record Step(int id, Path name) {}

    private Set<Step> steps = Set.of();
    private @Nullable Step last;
    private @Nullable Stat file;

    /** The watch on a file that is itself mounted at the name, of which the directory hears nothing; or negative. */
    private int mounted = -1;

    NameWatch(WatchTable table, Path path, int mask, Consumer<FileChange> changes) {
        super(table, path, mask, changes);
    }

    @Override
    void install() {
        // The way may change before its directories are watched, so it is followed until it has stayed the same.
        Way watched = null;
        for (Way way = way(); !way.equals(watched); way = way()) {
            watch(way);
            watched = way;
        }
        file = target().orElse(null);
    }

    private void watch(Way way) {
        if (way.steps().isEmpty()) {
            throw new IllegalArgumentException("'" + path + "' has no name to follow");
        }
        Set<Step> now = new HashSet<>();
        last = null;
        for (Path entry : way.steps()) {
            Path folder = requireNonNull(entry.getParent());
            boolean isLast = entry.equals(way.steps().getLast());
            int id = table.hold(this, folder, ENTRIES | IN_ONLYDIR() | (isLast && way.complete() ? mask : 0));
            if (id >= 0) {
                Step step = new Step(id, entry.getFileName());
                now.add(step);
                last = isLast && way.complete() ? step : null;
            } else if (isLast && !WatchTable.isGone(-id)) {
                throw WatchTable.failure(id, folder);
            }
        }
        steps = now;
        mounted = isMountedFile(way) ? table.hold(this, path, mask) : -1;
        List.copyOf(held).stream()
                .filter(id -> id != mounted && now.stream().noneMatch(step -> step.id == id))
                .forEach(id -> table.release(this, id));
    }

    private boolean isMountedFile(Way way) {
        try {
            Stat end = Stat.of(path);
            Stat folder = Stat.of(requireNonNull(way.steps().getLast().getParent()));
            return end.type() == FileType.FILE && !end.mountId().equals(folder.mountId());
        } catch (ErrnoException unreachable) {
            return false;
        }
    }

    @Override
    boolean covers(Watch other) {
        return other instanceof NameWatch && (other.mask & ~mask) == 0;
    }

    @Override
    void handle(Event event) {
        Path name = event.name();
        if (name == null) {
            report(event.id() == mounted ? event.mask() : event.mask() & IN_UNMOUNT(), path, false, 0);
            if (event.is(IN_IGNORED())) {
                recover();
            }
            return;
        }
        Step step = new Step(event.id(), name);
        if (step.equals(last)) {
            boolean directory = event.is(IN_ISDIR());
            report(event.mask(), path, directory, event.cookie());
            if (event.is(ENTRIES)) {
                install();
                // If the way is another by now, no event will come for the file at its end.
                boolean elsewhere = !step.equals(last) && file != null;
                if (elsewhere && !event.is(IN_CREATE() | IN_MOVED_TO())) {
                    report(IN_CREATE(), path, directory, 0);
                }
                if (!directory && (event.is(IN_MOVED_TO()) || elsewhere)) {
                    report(IN_CLOSE_WRITE(), path, false, 0);
                }
            }
        } else if (event.is(ENTRIES) && steps.contains(step)) {
            recover();
        }
    }

    @Override
    void recover() {
        Stat before = file;
        install();
        reportSince(before);
    }

    @Override
    void mountsChanged() {
        Stat before = file;
        Set<Step> way = steps;
        int own = mounted;
        install();
        if (steps.equals(way) && mounted == own) {
            // The mount was elsewhere, and whatever has happened to the file has an event.
            file = before;
        } else if (file == null || before == null || !file.isSameFile(before)) {
            reportSince(before);
        }
    }

    private void reportSince(@Nullable Stat before) {
        if (file == null && before != null) {
            report(IN_DELETE(), path, before.type() == FileType.DIR, 0);
        } else if (file != null && !file.equals(before)) {
            boolean directory = file.type() == FileType.DIR;
            report(IN_CREATE() | (directory ? 0 : IN_CLOSE_WRITE()), path, directory, 0);
        }
    }
}

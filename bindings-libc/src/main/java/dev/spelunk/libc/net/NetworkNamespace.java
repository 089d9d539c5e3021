package dev.spelunk.libc.net;

import static dev.spelunk.libc.raw.LibC.*;

import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.Fd;
import dev.spelunk.libc.fs.Mount;
import dev.spelunk.libc.internal.call.CFunction;
import dev.spelunk.libc.internal.io.FdCalls;
import dev.spelunk.libc.internal.proc.PidIndex;
import dev.spelunk.libc.internal.proc.ProcFiles;
import dev.spelunk.libc.internal.threads.Background;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A network namespace, known by its inode.
 *
 * @param entrance the file to enter it by; null for the caller's own
 * @param process the folder in {@code /proc} of a process in it, if it has one
 */
record NetworkNamespace(
        long id, @Nullable Path entrance, @Nullable String process) {
    static final String THIS_THREAD = "/proc/thread-self";
    private static final CFunction SETNS = CFunction.libc("setns");

    /** A kernel without namespaces has no such link. */
    static NetworkNamespace own() {
        return new NetworkNamespace(
                ProcFiles.inodeOf(ProcFiles.link(THIS_THREAD + "/ns/net")).orElse(0L), null, THIS_THREAD);
    }

    /** The caller's, those of the processes, and those that a mount keeps, as {@code ip netns add} makes them. */
    static List<NetworkNamespace> all(Consumer<? super ErrnoException> onDenied) {
        Map<Long, NetworkNamespace> found = new LinkedHashMap<>();
        NetworkNamespace own = own();
        found.put(own.id, own);
        PidIndex.all(onDenied).forEach(pid -> {
            String link = "/proc/" + pid + "/ns/net";
            ProcFiles.inodeOf(ProcFiles.link(link, onDenied))
                    .ifPresent(id -> found.putIfAbsent(id, new NetworkNamespace(id, Path.of(link), "/proc/" + pid)));
        });
        Mount.all()
                .where("type == 'nsfs' and root like 'net:*'")
                .forEach(mount -> ProcFiles.inodeOf(mount.root().toString())
                        .ifPresent(id -> found.putIfAbsent(id, new NetworkNamespace(id, mount.target(), null))));
        return List.copyOf(found.values());
    }

    /** Does a job in it, on a passing thread unless it is the caller's. Empty if it is gone, or may not be entered. */
    <T> Optional<T> inside(Supplier<T> job, Consumer<? super ErrnoException> onDenied) {
        if (entrance == null) {
            return Optional.of(job.get());
        }
        try (Fd file = FdCalls.open(entrance, O_RDONLY() | O_CLOEXEC() | O_NONBLOCK(), 0)) {
            if (file.stat().inode() != id) {
                return Optional.empty();
            }
            return Optional.of(Background.call("spelunk-netns", () -> {
                SETNS.call(file, CLONE_NEWNET());
                return job.get();
            }));
        } catch (ErrnoException failure) {
            ProcFiles.requireOutOfReach(failure.errno(), failure.call(), failure.subject(), onDenied);
            return Optional.empty();
        }
    }
}

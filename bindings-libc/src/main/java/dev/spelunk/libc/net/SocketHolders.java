package dev.spelunk.libc.net;

import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.internal.proc.PidIndex;
import dev.spelunk.libc.internal.proc.ProcFiles;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Which processes have each socket open. The first question searches all of them, once. */
final class SocketHolders {
    private final Consumer<? super ErrnoException> onDenied;
    private @Nullable Map<Long, List<Integer>> byInode;
    private @Nullable ErrnoException denial;

    SocketHolders(Consumer<? super ErrnoException> onDenied) {
        this.onDenied = onDenied;
    }

    synchronized List<Integer> known(long inode) {
        if (inode == 0) {
            return List.of();
        } else if (byInode == null) {
            byInode = search();
        }
        return List.copyOf(byInode.getOrDefault(inode, List.of()));
    }

    /** The same, and reports a denial if that may be why the socket has no holder. */
    synchronized List<Integer> of(long inode) {
        List<Integer> pids = known(inode);
        ErrnoException unreported = denial;
        if (inode != 0 && pids.isEmpty() && unreported != null) {
            denial = null;
            onDenied.accept(unreported);
        }
        return pids;
    }

    private Map<Long, List<Integer>> search() {
        Map<Long, List<Integer>> found = new HashMap<>();
        for (int pid : PidIndex.all(this::remember).toList()) {
            for (String number : ProcFiles.descriptors(pid, this::remember)) {
                String target = ProcFiles.link("/proc/" + pid + "/fd/" + number, this::remember);
                if (target != null && target.startsWith("socket:[")) {
                    List<Integer> pids =
                            found.computeIfAbsent(ProcFiles.inodeOf(target).orElseThrow(), _ -> new ArrayList<>(1));
                    if (pids.isEmpty() || pids.getLast() != pid) {
                        pids.add(pid);
                    }
                }
            }
        }
        return found;
    }

    private void remember(ErrnoException failure) {
        denial = denial == null ? failure : denial;
    }
}

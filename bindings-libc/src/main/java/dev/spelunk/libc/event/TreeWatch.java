package dev.spelunk.libc.event;

import static dev.spelunk.libc.raw.LibC.*;
import static dev.spelunk.libc.raw.LibC.IN_CLOSE_WRITE;
import static java.util.Objects.requireNonNull;

import dev.spelunk.libc.Dir;
import dev.spelunk.libc.DirEntry;
import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.FileType;
import dev.spelunk.libc.Stat;
import dev.spelunk.libc.WalkOptions;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Watches a file, a directory, or a whole tree, for as long as its path leads to it.
 *
 * <p>Events are read late, when the disk may have moved on. So the nodes follow the events, which gives each change the
 * path that it had, and each place that an event names is then compared with the disk. Whatever that gets wrong has a
 * later event, which mends it.
 */
final class TreeWatch extends Watch {
    private static final int GROWTH = IN_CREATE() | IN_MOVED_FROM() | IN_MOVED_TO();
    private static final WalkOptions ONE_LEVEL = WalkOptions.defaults().maxDepth(1);

    /** A watched directory. One that has been moved away has no place. */
    private static final class Node {
        final int id;
        final Map<Path, Node> children = new HashMap<>();

        @Nullable
        Place place;

        /** Whether it may hold entries that have not been reported. */
        boolean unseen = true;

        Node(int id) {
            this.id = id;
        }
    }

    private record Place(Node parent, Path name) {}

    /** Which entries a scan reports as created. */
    private enum Announce {
        NONE,
        UNSEEN,
        ALL
    }

    private final @Nullable WatchOptions tree;
    private final long since;
    private final Consumer<RuntimeException> laterFailures;
    private final Map<Integer, Node> nodes = new HashMap<>();

    /** The directories and links on the way to the root, watched only for being moved or deleted. */
    private final Set<Integer> guards = new HashSet<>();

    private final Map<Integer, Node> moving = new HashMap<>();
    private final Map<Node, Long> detached = new HashMap<>();
    private final Set<Place> vacated = new LinkedHashSet<>();
    private Node root = new Node(-1);
    private @Nullable Stat identity;
    private boolean installed;
    private long batch;

    /** With no options it stays at the top. Events before the position {@code since} are older than this watch. */
    TreeWatch(
            WatchTable table,
            Path path,
            int mask,
            @Nullable WatchOptions tree,
            long since,
            Consumer<FileChange> changes,
            Consumer<RuntimeException> laterFailures) {
        super(table, path, mask, changes);
        this.tree = tree;
        this.since = since;
        this.laterFailures = laterFailures;
    }

    @Override
    void install() {
        int id = table.hold(this, path, mask | SELF | (tree == null ? 0 : GROWTH | IN_ONLYDIR()));
        if (id < 0) {
            throw WatchTable.failure(id, path);
        }
        identity = Stat.of(path);
        root = new Node(id);
        nodes.put(id, root);
        for (Path step : way().steps()) {
            // One that may not be read cannot be watched, which is no reason to refuse what lies below it.
            int guard = table.hold(this, step, SELF | IN_DONT_FOLLOW());
            if (guard >= 0 && guard != id) {
                guards.add(guard);
            }
        }
        if (tree != null) {
            scan(root, path, Announce.NONE);
        }
        installed = true;
    }

    @Override
    boolean covers(Watch other) {
        // An event that has not been read yet may end this one.
        return other instanceof TreeWatch that
                && that.since == table.bytesRead
                && Objects.equals(tree, that.tree)
                && (that.mask & ~mask) == 0
                && isInPlace();
    }

    private boolean isInPlace() {
        return target().filter(now -> identity != null && now.isSameFile(identity))
                .isPresent();
    }

    @Override
    void handle(Event event) {
        Node node = nodes.get(event.id());
        Path name = event.name();
        boolean older = event.position() < since;
        if (name == null && event.is(SELF) && (root.equals(node) || guards.contains(event.id()))) {
            // The kernel merges an event with an equal one before it, so an older one may stand for a newer too.
            if (!older || !isInPlace()) {
                leave(event.mask() & SELF);
            }
            return;
        }
        if (node == null || (older && event.is(ENTRIES))) {
            return;
        }
        if (event.is(IN_IGNORED())) {
            forget(node);
            return;
        }
        Path folder = pathOf(node);
        if (folder == null) {
            node.unseen = true;
            if (name != null && event.is(IN_MOVED_FROM())) {
                vacate(new Place(node, name), event.cookie());
            }
        } else if (name != null) {
            report(event.mask(), folder.resolve(name), event.is(IN_ISDIR()), event.cookie());
            if (tree != null && event.is(IN_ISDIR())) {
                follow(event, new Place(node, name));
            }
        } else if (node.equals(root) || event.is(IN_UNMOUNT())) {
            // Below the root, the directory above has reported it already.
            report(event.mask(), folder, event.is(IN_ISDIR()), 0);
        }
    }

    private void leave(int how) {
        report(how, path, identity != null && identity.type() == FileType.DIR, 0);
        end();
    }

    private void follow(Event event, Place place) {
        if (event.is(IN_MOVED_FROM())) {
            vacate(place, event.cookie());
        } else if (event.is(IN_MOVED_TO() | IN_CREATE())) {
            Node moved = event.is(IN_MOVED_TO()) ? moving.remove(event.cookie()) : null;
            if (moved != null && moved.equals(nodes.get(moved.id))) {
                attach(moved, place);
            }
            compare(place, moved == null ? Announce.ALL : Announce.UNSEEN, true);
        } else if (event.is(IN_ATTRIB()) && !place.parent.children.containsKey(place.name)) {
            compare(place, Announce.UNSEEN, true);
        }
    }

    // Its watches stay for now: removing them would lose what has happened there since, if it is still in the tree.
    private void vacate(Place place, int cookie) {
        Node node = place.parent.children.get(place.name);
        if (node != null) {
            detach(node);
            moving.put(cookie, node);
        }
        vacated.add(place);
    }

    @Override
    boolean settle() {
        // Two directories may have been exchanged, and then neither place is empty.
        List<Place> places = List.copyOf(vacated);
        vacated.clear();
        places.forEach(place -> compare(place, Announce.UNSEEN, false));
        // The second half of a move may be in the next batch, but no later.
        Map.copyOf(detached).forEach((node, when) -> {
            if (when < batch) {
                forget(node);
            }
        });
        moving.values().removeIf(node -> !detached.containsKey(node));
        batch++;
        return !detached.isEmpty();
    }

    @Override
    void recover() {
        if (!isInPlace()) {
            leave(IN_MOVE_SELF());
        } else if (tree != null) {
            nodes.values().stream().filter(node -> !node.equals(root)).forEach(this::detach);
            moving.clear();
            scan(root, path, Announce.NONE);
        }
    }

    @Override
    void end() {
        nodes.clear();
        detached.clear();
        vacated.clear();
        super.end();
    }

    /** Takes in the directory that is at a place now. Unless {@code always}, one that is known there is not scanned. */
    private void compare(Place place, Announce announce, boolean always) {
        Path folder = pathOf(place.parent);
        if (folder == null || !isAt(place.parent, folder)) {
            return;
        }
        Node known = place.parent.children.get(place.name);
        Node node = enter(place, folder);
        if (node != null && (always || !node.equals(known))) {
            scan(node, folder.resolve(place.name), announce);
        }
    }

    private boolean isAt(Node node, Path folder) {
        int id = table.hold(this, folder, GROWTH | IN_ONLYDIR() | (node.equals(root) ? 0 : IN_DONT_FOLLOW()));
        if (id >= 0 && !nodes.containsKey(id) && !guards.contains(id)) {
            table.release(this, id);
        }
        return id == node.id;
    }

    // Each directory is watched before it is listed, so there is no gap.
    private void scan(Node top, Path topPath, Announce announce) {
        Deque<Map.Entry<Node, Path>> waiting = new ArrayDeque<>(List.of(Map.entry(top, topPath)));
        Set<Node> visited = new HashSet<>(Set.of(top));
        while (!waiting.isEmpty()) {
            Node node = waiting.getFirst().getKey();
            Path folder = waiting.removeFirst().getValue();
            boolean announcing = announce == Announce.ALL || (announce == Announce.UNSEEN && node.unseen);
            node.unseen = false;
            for (DirEntry entry : list(folder, announcing)) {
                Path name = entry.path().getFileName();
                boolean directory = entry.type() == FileType.DIR;
                if (announcing) {
                    // For a caller who asks only for what is written, this may be the only word of the file.
                    boolean written = !directory && (mask & IN_CREATE()) == 0;
                    report(written ? IN_CLOSE_WRITE() : IN_CREATE(), folder.resolve(name), directory, 0);
                }
                Node child = directory ? enter(new Place(node, name), folder) : null;
                if (child != null && visited.add(child)) {
                    waiting.add(Map.entry(child, folder.resolve(name)));
                }
            }
        }
    }

    private List<DirEntry> list(Path folder, boolean withFiles) {
        try {
            return Dir.walk(folder, ONE_LEVEL)
                    .filter(entry -> withFiles || entry.type() == FileType.DIR)
                    .toList();
        } catch (ErrnoException failure) {
            fail(failure);
            return List.of();
        }
    }

    /** Watches the directory at a place. Returns null if it is pruned, gone or closed to us. */
    private @Nullable Node enter(Place place, Path parentPath) {
        Path folder = parentPath.resolve(place.name);
        if (requireNonNull(tree).prune.test(folder)) {
            clear(place);
            return null;
        }
        int id = table.hold(this, folder, mask | GROWTH | IN_ONLYDIR() | IN_DONT_FOLLOW());
        if (id == -EACCES()) {
            // To hear when its permissions change.
            table.hold(this, parentPath, IN_ATTRIB() | IN_ONLYDIR());
        }
        if (id < 0) {
            fail(WatchTable.failure(id, folder));
            return null;
        }
        Node node = nodes.computeIfAbsent(id, Node::new);
        return attach(node, place) ? node : null;
    }

    private void fail(ErrnoException failure) {
        try {
            if (!WatchTable.isGone(failure.errno())) {
                requireNonNull(tree).onError.accept(failure);
            }
        } catch (RuntimeException thrown) {
            if (!installed) {
                throw thrown;
            }
            laterFailures.accept(thrown);
        }
    }

    /** Returns false, and does nothing, if that would put a directory below itself. */
    private boolean attach(Node node, Place place) {
        for (Node above = place.parent; above != null; above = above.place == null ? null : above.place.parent) {
            if (above.equals(node)) {
                return false;
            }
        }
        clear(place);
        detach(node);
        detached.remove(node);
        node.place = place;
        place.parent.children.put(place.name, node);
        return true;
    }

    private void clear(Place place) {
        Node node = place.parent.children.get(place.name);
        if (node != null) {
            detach(node);
        }
    }

    private void detach(Node node) {
        if (node.place != null) {
            node.place.parent.children.remove(node.place.name);
            node.place = null;
        }
        detached.put(node, batch);
    }

    private void forget(Node top) {
        if (top.equals(root)) {
            end();
            return;
        }
        detach(top);
        detached.remove(top);
        for (Deque<Node> waiting = new ArrayDeque<>(List.of(top)); !waiting.isEmpty(); ) {
            Node node = waiting.pop();
            waiting.addAll(node.children.values());
            if (nodes.remove(node.id, node) && !guards.contains(node.id)) {
                table.release(this, node.id);
            }
        }
    }

    /** Null for a directory that is no longer in the tree. */
    private @Nullable Path pathOf(Node node) {
        Deque<Path> names = new ArrayDeque<>();
        Node top = node;
        for (Place place = node.place; place != null; place = top.place) {
            names.push(place.name);
            top = place.parent;
        }
        return top.equals(root) ? names.stream().reduce(path, Path::resolve) : null;
    }
}

package dev.spelunk.libc;

import static java.util.Objects.requireNonNull;

import dev.spelunk.fun.Bytes;
import dev.spelunk.fun.Criterion;
import dev.spelunk.fun.Planner;
import dev.spelunk.fun.Query;
import dev.spelunk.fun.Seq;
import dev.spelunk.libc.internal.call.CStrings;
import dev.spelunk.libc.internal.call.PathBytes;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/**
 * Directories as lazy queries. Each run reads the directory afresh, in the file system's order, and closes what it
 * opened when it ends. A query holds nothing open, so any threads may run it, also at once. A run blocks only for the
 * disk.
 */
public final class Dir {
    private Dir() {}

    /** The regular files of one directory whose names do not start with a dot. */
    public static Query<DirEntry> list(Path directory) {
        Seq<DirEntry> files = walk(directory, WalkOptions.defaults().maxDepth(1))
                .filter(entry -> entry.type() == FileType.FILE && !entry.isHidden());
        return DirEntry.SCHEMA.query(files);
    }

    /**
     * Everything below {@code root}, not root itself, each directory before its content. Links below root are not
     * followed, and an unreadable directory throws. So does a root that is not a directory, with {@code ENOTDIR}.
     */
    public static Query<DirEntry> walk(Path root) {
        return walk(root, WalkOptions.defaults());
    }

    /** Everything below {@code root}, as the options say. */
    public static Query<DirEntry> walk(Path root, WalkOptions options) {
        byte[] path = PathBytes.of(root);
        return walk(path.length == 0 ? Bytes.of(".") : Bytes.of(path), options);
    }

    /** Everything below a root that is given as bytes. The entries' paths start with exactly these. */
    public static Query<DirEntry> walk(Bytes root, WalkOptions options) {
        byte[] path = CStrings.encode(root);
        requireNonNull(options);
        return DirEntry.SCHEMA.planned(Planner.indexed(
                condition -> deepest(condition) < options.maxDepth, conditions -> plan(path, options, conditions)));
    }

    private static Planner.Plan<DirEntry> plan(byte[] root, WalkOptions options, List<Criterion> conditions) {
        long depth = options.maxDepth;
        for (Criterion condition : conditions) {
            depth = Math.min(depth, deepest(condition));
        }
        WalkOptions narrowed = options.maxDepth((int) Math.max(depth, 0));
        String step = "walk " + Bytes.of(root) + (depth < Integer.MAX_VALUE ? " to depth " + narrowed.maxDepth : "");
        return new Planner.Plan<>(
                Seq.<Walk, DirEntry>using(
                        () -> new Walk(root, narrowed, statsEveryFile(conditions)), Walk::next, Walk::close),
                List.of(step));
    }

    /** The greatest depth at which an entry can pass. */
    private static long deepest(Criterion condition) {
        if (!(condition instanceof Criterion.Test(String field, Criterion.Relation relation, Long limit))
                || !field.equals("depth")) {
            return Long.MAX_VALUE;
        }
        return switch (relation) {
            case EQUAL, AT_MOST -> limit;
            case LESS -> Math.max(limit, 1) - 1;
            default -> Long.MAX_VALUE;
        };
    }

    /** Whether no condition spares a file its stat, and one needs it. */
    private static boolean statsEveryFile(List<Criterion> conditions) {
        List<Criterion> others = new ArrayList<>(conditions);
        others.remove(new Criterion.Test("type", Criterion.Relation.EQUAL, "file"));
        Set<String> ofStat = Set.of(
                "size",
                "modified",
                "mode",
                "uid",
                "gid",
                "user",
                "group",
                "links",
                "inode",
                "permissions",
                "allocated",
                "device");
        return !others.isEmpty()
                && others.stream().allMatch(each -> !each.fields().isEmpty() && ofStat.containsAll(each.fields()));
    }
}

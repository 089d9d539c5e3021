package dev.spelunk.cli.libc;

import dev.spelunk.cli.Output;
import dev.spelunk.cli.Subcommand;
import dev.spelunk.cli.UsageException;
import dev.spelunk.cli.listing.Layout;
import dev.spelunk.cli.listing.Listing;
import dev.spelunk.fun.Bytes;
import dev.spelunk.fun.Query;
import dev.spelunk.fun.Seq;
import dev.spelunk.libc.Dir;
import dev.spelunk.libc.DirEntry;
import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.WalkOptions;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "files",
        description = {
            "List everything below directories.",
            "Fields: path, name, type (file, dir, link, fifo, socket, char, block), size, modified, mode, uid, gid, links, inode, depth, extension, user, group,"
                    + " permissions, allocated, device, target, cached. The last is read only if it is named."
        },
        footer = {
            "  spelunk files /var/log -w \"name like '*.gz'\" --sort -size --limit 10",
            "  spelunk files . --prune \"name == '.git'\" -w \"modified > '2026-01-01'\"",
            "  spelunk files . -w \"type == 'file' and size == 0\" -0 | xargs -0 ls -l"
        })
public final class FilesCommand extends Subcommand {
    @Parameters(paramLabel = "DIR", description = "Where to start; by default, here.")
    List<Bytes> roots = new ArrayList<>();

    @Option(
            names = {"-0", "--null"},
            description = "Print only the paths' exact bytes, each ended by a NUL.")
    boolean nul;

    @Option(names = "--max-depth", paramLabel = "N", description = "Go no deeper; DIR's own entries have depth 1.")
    int maxDepth = Integer.MAX_VALUE;

    @Option(names = "--prune", paramLabel = "EXPR", description = "List a directory that passes, but do not enter it.")
    @Nullable
    String prune;

    @Option(
            names = {"-L", "--follow"},
            description = "Follow symbolic links.")
    boolean follow;

    @Option(
            names = {"-x", "--one-file-system"},
            description = "Do not enter other file systems.")
    boolean oneFileSystem;

    @Mixin
    Listing listing = new Listing();

    @Override
    protected void run(Output out) {
        if (roots.isEmpty()) {
            roots.add(Bytes.of("."));
        }
        WalkOptions options = options(out);
        Query<DirEntry> first = Dir.walk(roots.getFirst(), options);
        Query<DirEntry> entries =
                roots.size() == 1 ? first : first.over(Seq.from(roots).flatMap(root -> walk(root, options, out)));
        if (!nul) {
            listing.print(
                    entries,
                    Layout.of("Files in " + Seq.from(roots).join(", "), "type", "size", "modified", "path"),
                    out);
        } else if (!listing.format("").isEmpty() || !listing.columns().isEmpty()) {
            throw new UsageException("-0 prints paths only, so it does not go with --output or --fields");
        } else if (!listing.explained(entries, out)) {
            listing.rows(entries).forEach(entry -> {
                out.write(entry.pathBytes().toArray());
                out.write(0);
            });
        }
    }

    /** One of several roots. As in find, one that cannot be opened does not cost the others. */
    private Seq<DirEntry> walk(Bytes root, WalkOptions options, Output out) {
        try {
            var _ = Dir.walk(root, options.maxDepth(0)).count();
            return listing.narrow(Dir.walk(root, options));
        } catch (ErrnoException failure) {
            out.fail(failure.getMessage());
            return Seq.of();
        }
    }

    private WalkOptions options(Output out) {
        if (maxDepth < 0) {
            throw new UsageException("--max-depth cannot be negative");
        }
        WalkOptions options = WalkOptions.defaults().maxDepth(maxDepth).onError(new Denials(out)::inWalk);
        options = follow ? options.followLinks() : options;
        options = oneFileSystem ? options.oneFileSystem() : options;
        if (prune == null) {
            return options;
        }
        List<DirEntry> candidate = new ArrayList<>();
        Query<DirEntry> pruned =
                Listing.where(Dir.walk(roots.getFirst(), options).over(Seq.from(candidate)), "--prune", prune);
        return options.prune(directory -> {
            candidate.clear();
            candidate.add(directory);
            return pruned.count() > 0;
        });
    }
}

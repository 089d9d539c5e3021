package dev.spelunk.cli.systemd;

import dev.spelunk.cli.Output;
import dev.spelunk.cli.UsageException;
import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.raw.LibC;
import dev.spelunk.systemd.Journal;
import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that say which journal to read. */
public final class JournalPlace {
    @Option(
            names = {"-D", "--directory"},
            paramLabel = "DIR",
            description = "Read the journal files in a directory.")
    @Nullable
    Path directory;

    @Option(
            names = "--file",
            paramLabel = "FILE",
            description = "Read a journal file; its name may be a pattern. May be repeated.")
    List<Path> files = new ArrayList<>();

    @Option(names = "--namespace", paramLabel = "NAME", description = "Read a journal namespace.")
    @Nullable
    String namespace;

    @Option(names = "--system", description = "Read the kernel's and the system services' files.")
    boolean system;

    @Option(names = "--user", description = "Read this user's files; -u then means a user unit.")
    boolean user;

    boolean isLocal() {
        return directory == null && files.isEmpty();
    }

    /** Opens it, and says what cannot be read. */
    public Journal open(Output out, boolean quiet) {
        if ((directory == null ? 0 : 1) + (files.isEmpty() ? 0 : 1) + (namespace == null ? 0 : 1) > 1) {
            throw new UsageException("give only one of --directory, --file and --namespace");
        }
        if (!files.isEmpty()) {
            return Journal.openFiles(
                    files.stream().flatMap(file -> expand(file).stream()).toArray(Path[]::new));
        }
        Journal.Scope[] scopes = Stream.of(Journal.Scope.SYSTEM, Journal.Scope.CURRENT_USER)
                .filter(scope -> scope == Journal.Scope.SYSTEM ? system : user)
                .toArray(Journal.Scope[]::new);
        Journal journal = directory != null
                ? Journal.openDirectory(directory, scopes)
                : namespace != null ? Journal.openNamespace(namespace, scopes) : Journal.open(scopes);
        report(journal, out, quiet);
        return journal;
    }

    private static void report(Journal journal, Output out, boolean quiet) {
        List<ErrnoException> hidden = new ArrayList<>();
        for (ErrnoException refusal : journal.unreadable()) {
            if (refusal.errno() == LibC.EACCES()) {
                hidden.add(refusal);
            } else if (!quiet) {
                out.warn("left out: " + refusal.getMessage());
            }
        }
        if (hidden.isEmpty()) {
            return;
        }
        String message = "permissions hide the entries in " + hidden.getFirst().subject()
                + (hidden.size() > 1 ? " and " + (hidden.size() - 1) + " more" : "")
                + "; join the group 'systemd-journal' or 'adm' to see them";
        if (journal.diskUsage() == 0) {
            out.fail(message);
        } else if (!quiet) {
            out.warn(message);
        }
    }

    /** The files that a pattern stands for, or else the path itself. */
    private static List<Path> expand(Path pattern) {
        Path folder = pattern.toAbsolutePath().getParent();
        if (folder == null || Files.exists(pattern) || !pattern.toString().matches("(?s).*[*?\\[].*")) {
            return List.of(pattern);
        }
        List<Path> found = new ArrayList<>();
        for (Path each : expand(folder)) {
            try (DirectoryStream<Path> matches =
                    Files.newDirectoryStream(each, String.valueOf(pattern.getFileName()))) {
                matches.forEach(found::add);
            } catch (IOException unlistable) {
                // As in a shell, such a folder has no matches.
            }
        }
        Collections.sort(found);
        return found.isEmpty() ? List.of(pattern) : found;
    }
}

package dev.spelunk.systemd.internal.journal.source;

import dev.spelunk.libc.raw.LibC;
import dev.spelunk.systemd.Journal;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.DirectoryIteratorException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Predicate;

/** One look through folders for the journal files of some owners. */
final class Search {
    final List<Path> found = new ArrayList<>();
    private final List<String> owners = new ArrayList<>();
    private final Consumer<Path> visit;

    Search(Set<Journal.Scope> scopes, Consumer<Path> visit) {
        this.visit = visit;
        if (scopes.contains(Journal.Scope.SYSTEM)) {
            owners.add("system");
        }
        if (scopes.contains(Journal.Scope.CURRENT_USER)) {
            owners.add("user-" + Integer.toUnsignedString(LibC.getuid()));
        }
    }

    void collect(Path folder, Predicate<String> enter) {
        visit.accept(folder);
        try (DirectoryStream<Path> children = Files.newDirectoryStream(folder)) {
            for (Path child : children) {
                String name = String.valueOf(child.getFileName());
                if (isWanted(name)) {
                    found.add(child);
                } else if (enter.test(name)) {
                    collect(child, _ -> false);
                }
            }
        } catch (AccessDeniedException denied) {
            found.add(folder);
        } catch (NoSuchFileException absent) {
            // What is not there hides nothing.
        } catch (IOException | DirectoryIteratorException failure) {
            if (Files.isDirectory(folder)) {
                // Opening it as a file will tell the cause, such as a lack of descriptors.
                found.add(folder);
            }
        }
    }

    private boolean isWanted(String name) {
        boolean compressed = name.endsWith(".gz") || name.endsWith(".xz") || name.endsWith(".zst");
        String plain = compressed ? name.substring(0, name.lastIndexOf('.')) : name;
        return (plain.endsWith(".journal") || plain.endsWith(".journal~"))
                && (owners.isEmpty()
                        || owners.stream()
                                .anyMatch(owner -> name.startsWith(owner + ".") || name.startsWith(owner + "@")));
    }
}

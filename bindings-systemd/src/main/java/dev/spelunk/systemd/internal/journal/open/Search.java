package dev.spelunk.systemd.internal.journal.open;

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
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Predicate;

/** One look through folders for the journal files of some owners. */
final class Search {
    // The ranges of systemd's "Users, Groups, UIDs and GIDs".
    private static final long LAST_SYSTEM_USER = 999;
    private static final long FIRST_DYNAMIC_USER = 61_184;
    private static final long LAST_DYNAMIC_USER = 65_519;
    private static final long NOBODY = 65_534;
    private static final long FIRST_IN_CONTAINER = 524_288;
    private static final long LAST_IN_CONTAINER = 1_879_048_191;

    final List<Path> found = new ArrayList<>();
    private final List<String> owners = new ArrayList<>();
    private final Consumer<Path> visit;

    Search(Set<Journal.Scope> scopes, Consumer<Path> visit) {
        this.visit = visit;
        if (withImplied(scopes).contains(Journal.Scope.SYSTEM)) {
            owners.add("system");
        }
        if (scopes.contains(Journal.Scope.CURRENT_USER)) {
            owners.add("user-" + Integer.toUnsignedString(LibC.getuid()));
        }
    }

    /** journald writes the entries of system users, dynamic users, nobody and containers to the system's files. */
    static Set<Journal.Scope> withImplied(Set<Journal.Scope> scopes) {
        if (!scopes.contains(Journal.Scope.CURRENT_USER)) {
            return scopes;
        }
        long uid = Integer.toUnsignedLong(LibC.getuid());
        Set<Journal.Scope> all = new HashSet<>(scopes);
        if (uid <= LAST_SYSTEM_USER
                || uid == NOBODY
                || (uid >= FIRST_DYNAMIC_USER && uid <= LAST_DYNAMIC_USER)
                || (uid >= FIRST_IN_CONTAINER && uid <= LAST_IN_CONTAINER)) {
            all.add(Journal.Scope.SYSTEM);
        }
        return all;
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

package dev.spelunk.cli.systemd;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.spelunk.cli.Output;
import dev.spelunk.cli.UsageException;
import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.raw.LibC;
import dev.spelunk.systemd.Id128;
import dev.spelunk.systemd.Journal;
import dev.spelunk.systemd.bus.Bus;
import java.io.FileDescriptor;
import java.io.FileInputStream;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.UnixDomainSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.SocketChannel;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that say which journal to read, as a mixin. */
public final class JournalPlace {
    private static final int MOST_REMEMBERED = 1000;

    @Option(
            names = {"-D", "--directory"},
            paramLabel = "DIR",
            description = "Read the journal files in a directory.")
    @Nullable
    Path directory;

    @Option(
            names = {"-i", "--file"},
            paramLabel = "FILE",
            description =
                    "Read a journal file, an export or JSON, compressed or not; - is standard input. May be a pattern, and be repeated.")
    List<Path> files = new ArrayList<>();

    @Option(names = "--root", paramLabel = "DIR", description = "Read the journal of the system under a directory.")
    @Nullable
    Path root;

    @Option(
            names = {"-M", "--machine"},
            paramLabel = "NAME",
            description = "Read that of a registered container.")
    @Nullable
    String machine;

    @Option(
            names = "--namespace",
            paramLabel = "NAME",
            description = "Read a journal namespace; with +NAME the usual one too, or * for all.")
    String namespace = "";

    @Option(
            names = {"-m", "--merge"},
            description = "Also read what other machines have sent or left.")
    boolean merge;

    @Option(names = "--system", description = "Read the kernel's and the system services' files.")
    boolean system;

    @Option(names = "--user", description = "Read this user's files; -u then means a user unit.")
    boolean user;

    private Runnable idle = () -> {};

    boolean isAnotherSystem() {
        return root != null || machine != null;
    }

    /** Whether it is standard input or a pipe, which can be read only once. */
    boolean isStream() {
        return files.stream()
                .anyMatch(file -> file.toString().equals("-")
                        || (Files.exists(file) && !Files.isRegularFile(file) && !Files.isDirectory(file)));
    }

    /** Has the journal keep a copy of a stream, so that its entries can be read twice. */
    void keepStream(Journal journal) {
        if (isStream()) {
            journal.boots();
        }
    }

    /** Says what to do before a stream is waited for. */
    void onIdle(Runnable action) {
        idle = action;
    }

    /** Waits until this machine's journald has written all that it was sent. Files from elsewhere have no journald to ask. */
    void synchronize(Output out) {
        if (directory != null || !files.isEmpty() || isAnotherSystem()) {
            return;
        }
        String socket =
                "/run/systemd/journal" + (namespace.matches("[^*+].*") ? "." + namespace : "") + "/io.systemd.journal";
        try (SocketChannel varlink = SocketChannel.open(UnixDomainSocketAddress.of(socket))) {
            varlink.write(UTF_8.encode("{\"method\":\"io.systemd.Journal.Synchronize\"}\0"));
            ByteBuffer reply = ByteBuffer.allocate(1024);
            if (varlink.read(reply) <= 0
                    || UTF_8.decode(reply.flip()).toString().contains("\"error\"")) {
                throw new IOException("it refused");
            }
        } catch (IOException e) {
            out.warn("journald was not synchronized, so its last entries may be missing: " + e.getMessage());
        }
    }

    /** The boot that is running, if the journal is that of a running system. */
    Optional<Id128> runningBoot() {
        return directory == null && files.isEmpty() && root == null ? Optional.of(bootUnder(top())) : Optional.empty();
    }

    private static Id128 bootUnder(Path top) {
        return Id128.parse(line(top.resolve("proc/sys/kernel/random/boot_id")));
    }

    private static String line(Path file) {
        try {
            return Files.readAllLines(file).stream().findFirst().orElse("");
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private Path top() {
        if (machine == null || machine.equals(".host")) {
            return requireNonNullElse(root, Path.of("/"));
        }
        try (Bus bus = Bus.system()) {
            String service = "org.freedesktop.machine1";
            Object path = bus.call(
                            service, "/org/freedesktop/machine1", service + ".Manager", "GetMachine", "s", machine)
                    .getFirst();
            return Path.of("/proc/" + bus.property(service, path.toString(), service + ".Machine", "Leader") + "/root");
        }
    }

    /** Those of this machine that have a folder. */
    List<String> namespaces() {
        String prefix = line(Path.of("/etc/machine-id")) + ".";
        return Stream.of("var", "run")
                .flatMap(kind -> expand(top().resolve(kind + "/log/journal/" + prefix + "*")).stream())
                .map(folder -> String.valueOf(folder.getFileName()).substring(prefix.length()))
                .filter(name -> name.matches("[\\w:.@-]+"))
                .sorted()
                .toList();
    }

    /** The files, each under the path that the user would know it by. */
    List<Path> readableFiles(Journal journal) {
        if (isStream()) {
            throw new UsageException("this needs a file, and not a stream");
        }
        List<String> refused =
                journal.unreadable().stream().map(ErrnoException::subject).toList();
        Path given = directory;
        return journal.files().stream()
                .filter(file -> !refused.contains(file.toString()))
                .map(file -> given == null
                        ? file
                        : given.resolve(given.toAbsolutePath().relativize(file)))
                .toList();
    }

    /** Opens it, and says what cannot be read, now and later. Damage to a file that was named is a failure. */
    public Journal open(Output out, boolean quiet) {
        if (Stream.of(directory != null, !files.isEmpty(), root != null, machine != null, !namespace.isEmpty())
                        .filter(given -> given)
                        .count()
                > 1) {
            throw new UsageException("give only one of --directory, --file, --root, --machine and --namespace");
        }
        Journal journal = files.isEmpty() ? openFolders() : openFiles();
        Set<String> said = new HashSet<>();
        journal.onWarning(warning -> {
            if (said.size() > MOST_REMEMBERED) {
                said.clear();
            }
            if (!said.add(warning.getMessage())) {
                return;
            } else if (!files.isEmpty()
                    && (warning.errno() == LibC.EBADMSG() || warning.errno() == LibC.EPROTONOSUPPORT())) {
                out.fail(warning.getMessage());
            } else {
                out.warn(warning.getMessage());
            }
        });
        if (files.isEmpty()) {
            report(journal, out, quiet);
        }
        return journal;
    }

    private Journal openFolders() {
        Journal.Scope[] scopes = Stream.of(
                        Journal.Scope.SYSTEM, Journal.Scope.CURRENT_USER, Journal.Scope.OTHER_MACHINES)
                .filter(scope ->
                        scope == Journal.Scope.SYSTEM ? system : scope == Journal.Scope.CURRENT_USER ? user : merge)
                .toArray(Journal.Scope[]::new);
        if (directory != null) {
            return Journal.openDirectory(directory, scopes);
        }
        return isAnotherSystem()
                ? Journal.openRoot(top(), scopes)
                : namespace.isEmpty() ? Journal.open(scopes) : Journal.openNamespace(namespace, scopes);
    }

    private Journal openFiles() {
        if (!isStream()) {
            return Journal.openFiles(
                    files.stream().flatMap(file -> expand(file).stream()).toArray(Path[]::new));
        } else if (files.size() > 1) {
            throw new UsageException("standard input or a pipe has to be the only --file");
        }
        String name = files.getFirst().toString();
        try {
            InputStream in = name.equals("-") ? new FileInputStream(FileDescriptor.in) : new FileInputStream(name);
            return Journal.openStream(new Attended(in), name.equals("-") ? "standard input" : name);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** What has been read is shown before more is waited for. */
    private final class Attended extends FilterInputStream {
        Attended(InputStream in) {
            super(in);
        }

        @Override
        public int read(byte[] into, int offset, int length) throws IOException {
            if (in.available() == 0) {
                idle.run();
            }
            return in.read(into, offset, length);
        }
    }

    private static void report(Journal journal, Output out, boolean quiet) {
        if (!quiet && journal.files().isEmpty()) {
            out.warn("no journal files were found in " + journal);
        }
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

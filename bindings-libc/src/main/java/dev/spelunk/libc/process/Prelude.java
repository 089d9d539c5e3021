package dev.spelunk.libc.process;

import static dev.spelunk.libc.raw.LibC.*;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.spelunk.libc.Errno;
import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.Fd;
import dev.spelunk.libc.OsPipe;
import dev.spelunk.libc.internal.call.CFunction;
import dev.spelunk.libc.internal.call.CStrings;
import dev.spelunk.libc.internal.call.Ids;
import dev.spelunk.libc.internal.call.NumberNames;
import dev.spelunk.libc.internal.call.PathBytes;
import dev.spelunk.libc.system.User;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.function.IntSupplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What {@code posix_spawn} cannot set, as programs that run before the child's own. Each sets something and replaces
 * itself with the next, so the process and its id stay the same.
 */
final class Prelude {
    static final String HIDDEN =
            "the sandbox must let the child read its program, and that program's loader or interpreter";

    private static final CFunction ACCESS = CFunction.libc("faccessat");
    private static final CFunction OPEN = CFunction.libc("open", C_INT);
    private static final CFunction GROUPS_OF = CFunction.libc("getgrouplist");
    private static final Pattern LIBRARY = Pattern.compile("(/\\S+) \\(0x");
    private static final Pattern INTERPRETER = Pattern.compile("#![ \t]*(/[^ \t\n\0]*)");
    private static final String SYSTEM_PATH = "/usr/bin:/bin:/usr/sbin:/sbin";

    /** Variables that make glibc load code or files. They are for the program, not for what runs as root before it. */
    private static final List<String> LOADER_VARIABLES =
            List.of("LD_", "GCONV_PATH=", "GLIBC_TUNABLES=", "LOCPATH=", "NLSPATH=", "MALLOC_TRACE=");

    final Map<Rlimit, Rlimit.Bounds> limits = new EnumMap<>(Rlimit.class);
    private List<String> ids = List.of();
    private @Nullable User member;
    private @Nullable String groups;
    private List<String> capabilities = List.of();

    void user(long uid, long gid, @Nullable User withItsGroups) {
        ids = List.of("--reuid=" + checked(uid), "--regid=" + checked(gid));
        member = withItsGroups;
    }

    void groups(long[] gids) {
        groups = groupsOption(gids);
    }

    void capabilities(String[] names) {
        capabilities = Stream.of(names)
                .map(name -> {
                    if (!name.matches("[A-Za-z_]+")) {
                        throw new IllegalArgumentException("'" + name + "' is not the name of a capability");
                    }
                    return "+" + name.toLowerCase(Locale.ROOT).replaceFirst("^cap_", "");
                })
                .toList();
    }

    private static String groupsOption(long[] gids) {
        return gids.length == 0
                ? "--clear-groups"
                : LongStream.of(gids).mapToObj(Prelude::checked).collect(Collectors.joining(",", "--groups=", ""));
    }

    private static String checked(long id) {
        return Integer.toUnsignedString(Ids.narrow(id));
    }

    /** The words that go before the program; none if there is nothing to set. */
    List<Object> words(@Nullable Integer umask, boolean confined) {
        if (ids.isEmpty() && !capabilities.isEmpty()) {
            throw new IllegalStateException(
                    "capabilities are for a child that runs as another user; call user(..) too");
        }
        List<Object> words = new ArrayList<>();
        if (umask != null) {
            words.addAll(List.of(tool("sh", "dash"), "-c", "umask %04o && exec \"$@\"".formatted(umask), "sh"));
        }
        // Limits come before the user, who may not be allowed to raise them.
        if (!limits.isEmpty()) {
            words.add(tool("prlimit", "util-linux"));
            limits.forEach((limit, to) -> words.add(option(limit) + "=" + amount(to.soft()) + ":" + amount(to.hard())));
            words.add("--");
        }
        if (!ids.isEmpty() || groups != null) {
            words.add(tool("setpriv", "util-linux"));
            words.addAll(ids);
            if (!ids.isEmpty()) {
                // The kernel drops ambient capabilities only when the user was root. None outlasts its inheritable one.
                words.add(Stream.concat(Stream.of("--inh-caps=-all"), capabilities.stream())
                        .collect(Collectors.joining(",")));
            }
            if (!capabilities.isEmpty()) {
                words.add("--ambient-caps=" + String.join(",", capabilities));
            }
            words.addAll(List.of(groups == null ? usersGroups(confined) : groups, "--"));
        }
        return words;
    }

    private String usersGroups(boolean confined) {
        if (member == null) {
            return "--clear-groups";
        }
        // In a sandbox, setpriv could not look them up.
        return confined ? groupsOption(groupsOf(member)) : "--init-groups";
    }

    private static long[] groupsOf(User user) {
        try (Arena arena = Arena.ofConfined()) {
            int most = (int) sysconf(_SC_NGROUPS_MAX());
            MemorySegment count = arena.allocateFrom(C_INT, most);
            MemorySegment gids = arena.allocate(C_INT, most);
            GROUPS_OF.call(user.name(), Ids.narrow(user.gid()), gids, count);
            return IntStream.of(gids.toArray(C_INT))
                    .limit(count.get(C_INT, 0))
                    .mapToLong(Integer::toUnsignedLong)
                    .toArray();
        }
    }

    /** Widens a sandbox by just the files that the programs among the words need: themselves and their libraries. */
    static Sandbox admit(List<Object> words, Sandbox sandbox) {
        List<Path> files = new ArrayList<>();
        for (Object word : words) {
            if (word instanceof Path tool) {
                files.add(tool);
                // A program that was linked statically would not list anything, but run.
                Spawn listing =
                        Spawn.of(tool.toString(), "--version").cleanEnv().env("LD_TRACE_LOADED_OBJECTS", "1");
                try (OsPipe output = OsPipe.open();
                        Child child =
                                listing.pass(STDOUT_FILENO(), output.writer()).start()) {
                    output.writer().close();
                    LIBRARY.matcher(new String(output.reader().readAllBytes(), UTF_8))
                            .results()
                            .forEach(library -> files.add(Path.of(library.group(1))));
                    child.waitFor();
                }
            }
        }
        return sandbox.read(files.toArray(Path[]::new));
    }

    /** Throws if the sandbox hides the program or its interpreter, which {@code test -x} does not find out. */
    private static void requireReadable(Path program, Sandbox sandbox) {
        Matcher line = INTERPRETER.matcher(head(program));
        for (Path file : line.lookingAt() ? List.of(program, Path.of(line.group(1))) : List.of(program)) {
            MemorySegment name = CStrings.allocate(Arena.ofAuto(), file);
            IntSupplier opening = () -> {
                int number = (int) OPEN.attempt(name, O_RDONLY() | O_CLOEXEC(), 0);
                return number < 0 ? number : close(number);
            };
            if (opening.getAsInt() == 0 && Landlock.confined(sandbox, opening) == -EACCES()) {
                throw new ErrnoException("posix_spawnp", file.toString(), EACCES(), HIDDEN);
            }
        }
    }

    /** The words that run a file which the kernel does not know as a program, if it is text; none if it is not. */
    static List<Object> asScript(String program, @Nullable Path directory) {
        Path script = find(program, directory);
        String head = head(directory == null ? script : directory.resolve(script));
        return head.lines().limit(1).anyMatch(line -> line.contains("\0")) ? List.of() : List.of("/bin/sh", script);
    }

    private static String head(Path program) {
        if (!Files.isReadable(program)) {
            return "";
        }
        try (Fd file = Fd.open(program)) {
            byte[] head = new byte[NAME_MAX()];
            return new String(head, 0, file.readAt(0, head), UTF_8);
        }
    }

    /** Takes the loader's variables out of {@code variables}, and returns the words that set them again. */
    static List<Object> holdBack(List<Object> variables) {
        List<Object> words = new ArrayList<>(variables);
        words.removeIf(variable -> LOADER_VARIABLES.stream().noneMatch(variable.toString()::startsWith));
        variables.removeAll(words);
        if (!words.isEmpty()) {
            words.addFirst(tool("env", "coreutils"));
            // env would take a program with "=" in its path for one more variable.
            words.addAll(List.of(tool("nice", "coreutils"), "-n", "0", "--"));
        }
        return words;
    }

    /**
     * Runs the words with {@code test -x} in the program's place. A refusal then throws here, where it would otherwise
     * pass for the program's own exit status.
     */
    static void rehearse(List<Object> words, Path program, @Nullable Path directory, @Nullable Sandbox sandbox) {
        Path test = tool("test", "coreutils");
        List<Object> all = new ArrayList<>(words);
        all.addAll(List.of(test, "-x", program));
        Spawn trial = new Spawn(all).cleanEnv();
        if (sandbox != null) {
            requireReadable(directory == null ? program : directory.resolve(program), sandbox);
            trial.sandbox(admit(List.of(test), sandbox));
        }
        if (directory != null) {
            trial.directory(directory);
        }
        try (OsPipe errors = OsPipe.open();
                Child child = trial.pass(STDERR_FILENO(), errors.writer()).start()) {
            errors.writer().close();
            String said = new String(errors.reader().readAllBytes(), UTF_8).strip();
            ExitStatus status = child.waitFor();
            if (status.isSuccess()) {
                return;
            }
            if (said.isEmpty() && status.signal().isEmpty()) {
                throw new ErrnoException("posix_spawnp", program.toString(), EACCES(), "its user may not run it");
            }
            int errno = NumberNames.ERRORS.keySet().stream()
                    .filter(each -> said.endsWith(": " + Errno.describe(each)))
                    .findFirst()
                    .orElse(EINVAL());
            String reason = said.lines().findFirst().orElse("nothing can start under these limits");
            throw new ErrnoException("posix_spawnp", program.toString(), errno, reason);
        }
    }

    /** Finds a program as {@code posix_spawnp} does. A relative result counts from the child's directory. */
    static Path find(String program, @Nullable Path directory) {
        return find(program, Objects.requireNonNullElse(System.getenv("PATH"), SYSTEM_PATH), directory);
    }

    private static Path find(String program, String folders, @Nullable Path directory) {
        int errno = ENOENT();
        for (String folder : program.contains("/") ? new String[] {""} : folders.split(":", -1)) {
            Path candidate =
                    Path.of(folder.isEmpty() ? "." : folder).resolve(PathBytes.toPath(CStrings.encode(program)));
            Path seen = directory == null ? candidate : directory.resolve(candidate);
            long result = ACCESS.attempt(AT_FDCWD(), seen, X_OK(), AT_EACCESS());
            if (result == 0 && Files.isRegularFile(seen)) {
                requireInterpreter(seen);
                return candidate;
            }
            if (!program.isEmpty() && (result == 0 || result == -EACCES())) {
                errno = EACCES();
            }
        }
        throw new ErrnoException("posix_spawnp", program + (directory == null ? "" : " in " + directory), errno);
    }

    private static void requireInterpreter(Path script) {
        Matcher line = INTERPRETER.matcher(head(script));
        if (line.lookingAt() && ACCESS.attempt(AT_FDCWD(), line.group(1), X_OK(), AT_EACCESS()) == -ENOENT()) {
            throw new ErrnoException(
                    "posix_spawnp",
                    script.toString(),
                    ENOENT(),
                    "its interpreter is missing: " + line.group(1).strip());
        }
    }

    private static Path tool(String name, String debianPackage) {
        try {
            return find(name, SYSTEM_PATH, null);
        } catch (ErrnoException missing) {
            throw missing.withHint("a child's limits, user or umask need it; install " + debianPackage);
        }
    }

    private static String amount(long value) {
        return value == Rlimit.UNLIMITED ? "unlimited" : Long.toString(value);
    }

    private static String option(Rlimit limit) {
        return switch (limit) {
            case ADDRESS_SPACE -> "--as";
            case CORE_SIZE -> "--core";
            case CPU_SECONDS -> "--cpu";
            case DATA_SIZE -> "--data";
            case FILE_SIZE -> "--fsize";
            case LOCKED_MEMORY -> "--memlock";
            case MESSAGE_QUEUES -> "--msgqueue";
            case NICE -> "--nice";
            case OPEN_FILES -> "--nofile";
            case PROCESSES -> "--nproc";
            case REALTIME_PRIORITY -> "--rtprio";
            case PENDING_SIGNALS -> "--sigpending";
            case STACK_SIZE -> "--stack";
        };
    }
}

package dev.spelunk.libc.process;

import static dev.spelunk.libc.raw.LibC.*;
import static java.util.Objects.requireNonNull;

import dev.spelunk.fun.Bytes;
import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.Fd;
import dev.spelunk.libc.internal.call.CStrings;
import dev.spelunk.libc.internal.io.FdCalls;
import dev.spelunk.libc.raw.__sigset_t;
import dev.spelunk.libc.raw.posix_spawn_file_actions_t;
import dev.spelunk.libc.raw.posix_spawnattr_t;
import dev.spelunk.libc.system.Pty;
import dev.spelunk.libc.system.User;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.IntSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Describes a process and starts it with {@code posix_spawn}. No shell reads its words. The child gets standard input,
 * output and error and what {@link #pass} gives it, and no other descriptor; its signals are all at their defaults. One
 * thread at a time uses this. It holds nothing open, and may be started again.
 */
public final class Spawn {
    private final List<Object> arguments;
    private final Map<String, Object> environment = new LinkedHashMap<>();
    private final TreeMap<Integer, Fd> passed = new TreeMap<>();
    private final Prelude prelude = new Prelude();
    private @Nullable Integer umask;
    private @Nullable Integer niceness;
    private @Nullable Integer processGroup;
    private boolean inheritEnvironment = true;
    private boolean newSession;
    private @Nullable Path directory;
    private @Nullable Path terminal;
    private @Nullable Sandbox sandbox;

    Spawn(List<Object> arguments) {
        this.arguments = arguments;
    }

    /** A program, found on this process's PATH unless it has a slash, and its arguments. */
    public static Spawn of(String program, String... arguments) {
        List<Object> all = new ArrayList<>(List.of(arguments));
        all.addFirst(requireNonNull(program));
        return new Spawn(all);
    }

    /** Adds an argument that need not be text, such as a file's exact name. */
    public Spawn argument(Bytes argument) {
        arguments.add(requireNonNull(argument));
        return this;
    }

    /** Sets a variable. */
    public Spawn env(String name, String value) {
        if (name.isEmpty() || name.contains("=")) {
            throw new IllegalArgumentException("'" + name + "' is not a variable's name");
        }
        environment.put(name, name + "=" + requireNonNull(value));
        return this;
    }

    /** Passes on none of this process's variables. */
    public Spawn cleanEnv() {
        inheritEnvironment = false;
        return this;
    }

    /** Sets the working directory. */
    public Spawn directory(Path path) {
        directory = requireNonNull(path);
        return this;
    }

    /**
     * Gives the child a copy of {@code fd} under a number: 0, 1 and 2 are its standard streams. It stays the caller's,
     * and has to be open at {@link #start()}.
     */
    public Spawn pass(int number, Fd fd) {
        passed.put(Objects.checkIndex(number, Short.MAX_VALUE), requireNonNull(fd));
        return this;
    }

    /** Starts it in a session and process group of its own. */
    public Spawn newSession() {
        newSession = true;
        return this;
    }

    /** Starts it in a new session, with the pseudo-terminal as its controlling terminal and standard streams. */
    public Spawn terminal(Pty pty) {
        terminal = pty.path();
        return newSession();
    }

    /** Starts it in a process group of its own, whose id is the child's, for {@link Signal#sendToGroup}. */
    public Spawn newProcessGroup() {
        processGroup = 0;
        return this;
    }

    /** Starts it in a process group that exists in this session. */
    public Spawn processGroup(int group) {
        if (group <= 0) {
            throw new IllegalArgumentException(group + " is not the id of a process group");
        }
        processGroup = group;
        return this;
    }

    /** Sets a limit, soft and hard alike. */
    public Spawn limit(Rlimit limit, long value) {
        return limit(limit, new Rlimit.Bounds(value, value));
    }

    /** Sets a limit, through util-linux's {@code prlimit}. */
    public Spawn limit(Rlimit limit, Rlimit.Bounds bounds) {
        if (bounds.soft() > bounds.hard()) {
            throw new IllegalArgumentException("the soft limit of " + limit + " is above the hard one: " + bounds);
        }
        prelude.limits.put(limit, bounds);
        return this;
    }

    /** Sets the permissions that its new files go without, such as {@code 0027}. */
    public Spawn umask(int mask) {
        if ((mask & ~0777) != 0) {
            throw new IllegalArgumentException("a umask is from 0 to 0777, not 0" + Integer.toOctalString(mask));
        }
        umask = mask;
        return this;
    }

    /** Sets its niceness, from -20, which gets the most CPU, to 19. It is not added to this process's. */
    public Spawn niceness(int value) {
        if (value < PRIO_MIN() || value >= PRIO_MAX()) {
            throw new IllegalArgumentException("niceness is from -20 to 19, not " + value);
        }
        niceness = value;
        return this;
    }

    /**
     * Runs it as a user, with that user's groups, through util-linux's {@code setpriv}. That takes root. Variables such
     * as {@code HOME} stay as they are. A user other than root gets no capability but those of {@link #capabilities}.
     */
    public Spawn user(User user) {
        prelude.user(user.uid(), user.gid(), user);
        return this;
    }

    /** Runs it under these ids, which need no name, and in no further group unless {@link #groups} gives some. */
    public Spawn user(long uid, long gid) {
        prelude.user(uid, gid, null);
        return this;
    }

    /** Sets all its further groups. That takes root. */
    public Spawn groups(long... gids) {
        prelude.groups(gids);
        return this;
    }

    /**
     * Lets a child that runs as another {@link #user} keep these of this process's capabilities, as ambient ones. The names
     * are those of capabilities(7), such as {@code "CAP_NET_BIND_SERVICE"}.
     */
    public Spawn capabilities(String... names) {
        prelude.capabilities(names);
        return this;
    }

    /**
     * Confines it and its descendants, and keeps them from gaining rights through setuid. This process stays free. Where the
     * kernel cannot enforce all of the sandbox, {@link #start()} throws, unless that is {@link Sandbox#bestEffort()}.
     */
    public Spawn sandbox(Sandbox rules) {
        sandbox = requireNonNull(rules);
        return this;
    }

    /**
     * Starts the process, which the caller then owns. All settings hold before the program's first instruction. A
     * program that is missing or cannot run throws here, and so does a setting that is refused. A script without
     * {@code #!} is run by {@code /bin/sh}.
     */
    public Child start() {
        if (newSession && processGroup != null && processGroup != 0) {
            throw new IllegalStateException("a child in a new session cannot join the process group " + processGroup);
        }
        // A kernel without pidfds, or a process without a descriptor to spare, is found out before anything runs.
        Pidfd.open(Self.pid()).close();
        Path threadsDirectory = OlderSpawn.CAN_CHANGE_DIRECTORY ? null : directory;
        if (umask == null && niceness == null && threadsDirectory == null) {
            return launchAfter(prelude.words(null, sandbox != null), directory);
        }
        return SpawningThread.run(() -> {
            if (niceness != null) {
                SpawningThread.setNiceness(niceness);
            }
            if (threadsDirectory != null) {
                SpawningThread.setDirectory(threadsDirectory);
            }
            List<Object> words =
                    prelude.words(umask == null || SpawningThread.trySetUmask(umask) ? null : umask, sandbox != null);
            return launchAfter(words, threadsDirectory == null ? directory : null);
        });
    }

    private Child launchAfter(List<Object> words, @Nullable Path from) {
        List<Object> variables = new ArrayList<>(variables());
        // The child opens its terminal by name.
        Sandbox rules = sandbox == null || terminal == null ? sandbox : sandbox.write(terminal);
        if (words.isEmpty()) {
            return launchProgramOrScript(variables, from, rules);
        }
        Path program = Prelude.find(arguments.getFirst().toString(), from);
        List<Object> command = new ArrayList<>(words);
        command.addAll(Prelude.holdBack(variables));
        rules = rules == null ? null : Prelude.admit(command, rules);
        Prelude.rehearse(words, program, from, rules);
        command.add(program);
        command.addAll(arguments.subList(1, arguments.size()));
        return launch(command, variables, rules);
    }

    // Unlike execvp, which the prelude's programs call, posix_spawnp does not hand a script to the shell.
    private Child launchProgramOrScript(List<Object> variables, @Nullable Path from, @Nullable Sandbox rules) {
        try {
            return launch(arguments, variables, rules);
        } catch (ErrnoException failure) {
            List<Object> command = new ArrayList<>(
                    failure.errno() == ENOEXEC()
                            ? Prelude.asScript(arguments.getFirst().toString(), from)
                            : List.of());
            if (command.isEmpty()) {
                throw failure;
            }
            command.addAll(arguments.subList(1, arguments.size()));
            return launch(command, variables, rules);
        }
    }

    private Child launch(List<Object> command, List<Object> variables, @Nullable Sandbox rules) {
        List<Fd> copies = new ArrayList<>();
        try (Arena arena = rules == null ? Arena.ofConfined() : Arena.ofShared()) {
            MemorySegment actions = posix_spawn_file_actions_t.allocate(arena);
            check(posix_spawn_file_actions_init(actions));
            try {
                addActions(actions, copies, arena);
                MemorySegment pid = arena.allocate(C_INT);
                MemorySegment program = CStrings.allocate(arena, command.getFirst());
                MemorySegment attributes = attributes(arena);
                MemorySegment words = CStrings.allocateArray(arena, command);
                MemorySegment settings = CStrings.allocateArray(arena, variables);
                // This loads and links the function, which a confined thread could not do.
                var _ = posix_spawnp$handle();
                IntSupplier spawn = () -> posix_spawnp(pid, program, actions, attributes, words, settings);
                int errno = rules == null ? spawn.getAsInt() : Landlock.confined(rules, spawn);
                if (errno == EACCES() && rules != null) {
                    throw failure(errno).withHint(Prelude.HIDDEN);
                }
                check(errno);
                return adopt(pid.get(C_INT, 0));
            } finally {
                posix_spawn_file_actions_destroy(actions);
                copies.forEach(Fd::close);
            }
        }
    }

    private void addActions(MemorySegment actions, List<Fd> copies, Arena arena) {
        if (terminal != null) {
            check(posix_spawn_file_actions_addopen(
                    actions, STDIN_FILENO(), CStrings.allocate(arena, terminal), O_RDWR(), 0));
            check(posix_spawn_file_actions_adddup2(actions, STDIN_FILENO(), STDOUT_FILENO()));
            check(posix_spawn_file_actions_adddup2(actions, STDIN_FILENO(), STDERR_FILENO()));
        }
        int end = Math.max(STDERR_FILENO(), passed.isEmpty() ? 0 : passed.lastKey()) + 1;
        passed.forEach((number, fd) -> {
            // From a copy above every target, so that putting one in its place cannot overwrite another.
            copies.add(FdCalls.FCNTL.open(fd, fd, F_DUPFD_CLOEXEC(), (long) end));
            check(posix_spawn_file_actions_adddup2(actions, copies.getLast().number(), number));
        });
        // The JVM's own descriptors are not close-on-exec.
        for (int number = STDERR_FILENO() + 1; number < end; number++) {
            check(passed.containsKey(number) ? 0 : posix_spawn_file_actions_addclose(actions, number));
        }
        check(OlderSpawn.addCloseFrom(actions, end));
        if (directory != null && OlderSpawn.CAN_CHANGE_DIRECTORY) {
            check(posix_spawn_file_actions_addchdir_np(actions, CStrings.allocate(arena, directory)));
        }
    }

    private MemorySegment attributes(Arena arena) {
        MemorySegment attributes = posix_spawnattr_t.allocate(arena);
        MemorySegment signals = __sigset_t.allocate(arena);
        check(posix_spawnattr_init(attributes));
        check(posix_spawnattr_setsigmask(attributes, signals));
        sigfillset(signals);
        check(posix_spawnattr_setsigdefault(attributes, signals));
        int flags = POSIX_SPAWN_SETSIGMASK() | POSIX_SPAWN_SETSIGDEF() | (newSession ? POSIX_SPAWN_SETSID() : 0);
        if (processGroup != null && !newSession) {
            check(posix_spawnattr_setpgroup(attributes, processGroup));
            flags |= POSIX_SPAWN_SETPGROUP();
        }
        check(posix_spawnattr_setflags(attributes, (short) flags));
        return attributes;
    }

    /** From libc's own list, whose bytes the JDK would have decoded. */
    private List<Object> variables() {
        Map<String, Object> all = new LinkedHashMap<>();
        MemorySegment inherited = inheritEnvironment ? environ() : MemorySegment.NULL;
        for (long i = 0;
                inherited.address() != 0 && inherited.getAtIndex(C_POINTER, i).address() != 0;
                i++) {
            Bytes variable = Bytes.of(CStrings.bytes(inherited.getAtIndex(C_POINTER, i)));
            all.putIfAbsent(variable.toString().split("=", 2)[0], variable);
        }
        all.putAll(environment);
        return List.copyOf(all.values());
    }

    private static Child adopt(int pid) {
        try {
            return new Child(Pidfd.open(pid));
        } catch (ErrnoException noDescriptor) {
            Signal.KILL.sendTo(pid);
            new Child.Reaper(pid).collect();
            throw noDescriptor;
        }
    }

    private void check(int errno) {
        if (errno != 0) {
            throw failure(errno);
        }
    }

    private ErrnoException failure(int errno) {
        return new ErrnoException(
                "posix_spawnp", arguments.getFirst() + (directory == null ? "" : " in " + directory), errno);
    }
}

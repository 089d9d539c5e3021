package dev.spelunk.libc.process;

import static dev.spelunk.libc.raw.LibC.*;

import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.Fd;
import dev.spelunk.libc.FileType;
import dev.spelunk.libc.internal.call.CFunction;
import dev.spelunk.libc.internal.io.FdCalls;
import dev.spelunk.libc.internal.own.Opening;
import dev.spelunk.libc.internal.threads.Background;
import dev.spelunk.libc.process.Sandbox.Restriction;
import dev.spelunk.libc.raw.spelunk_landlock_rule;
import dev.spelunk.libc.raw.spelunk_landlock_ruleset;
import dev.spelunk.libc.system.Machine;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.nio.file.Path;
import java.util.function.IntSupplier;

/** Enforces a {@link Sandbox} on a passing thread, and so on the child that this thread starts. */
final class Landlock {
    private static final CFunction CREATE =
            CFunction.systemCall("landlock_create_ruleset", SYS_landlock_create_ruleset(), C_POINTER, C_LONG, C_INT);
    private static final CFunction ADD =
            CFunction.systemCall("landlock_add_rule", SYS_landlock_add_rule(), C_INT, C_INT, C_POINTER, C_INT);
    private static final CFunction RESTRICT =
            CFunction.systemCall("landlock_restrict_self", SYS_landlock_restrict_self(), C_INT, C_INT);

    /** Before this version, no file can be moved to another directory. */
    private static final int VERSION_WITH_MOVES = 2;

    private static final int READING =
            SPELUNK_LANDLOCK_EXECUTE() | SPELUNK_LANDLOCK_READ_FILE() | SPELUNK_LANDLOCK_READ_DIR();
    private static final int OF_A_FILE = SPELUNK_LANDLOCK_EXECUTE()
            | SPELUNK_LANDLOCK_READ_FILE()
            | SPELUNK_LANDLOCK_WRITE_FILE()
            | SPELUNK_LANDLOCK_TRUNCATE();

    private Landlock() {}

    /** The version of the kernel's Landlock, or the negative errno. */
    static int version() {
        return (int) CREATE.attempt(MemorySegment.NULL, 0L, SPELUNK_LANDLOCK_VERSION());
    }

    /**
     * Makes a call on a new, confined thread. The call must have been linked, and must load no class: its file would be out
     * of reach, and the JVM would remember that failure.
     */
    static int confined(Sandbox sandbox, IntSupplier call) {
        int version = version();
        if (!sandbox.bestEffort) {
            sandbox.wanted().forEach(restriction -> require(restriction, version));
        }
        try (Fd rules = version > 0 ? rules(sandbox, version) : null) {
            return Background.call("spelunk-sandbox", () -> {
                Prctl.setNoNewPrivileges();
                if (rules != null) {
                    RESTRICT.call(rules.number(), 0);
                }
                return call.getAsInt();
            });
        }
    }

    private static void require(Restriction restriction, int version) {
        if (version >= restriction.version) {
            return;
        }
        String reason = version == -EOPNOTSUPP()
                ? "Landlock is switched off: add it to lsm= on the kernel's command line"
                : version < 0 && version != -ENOSYS()
                        ? "a policy forbids Landlock here"
                        : "the restriction " + restriction + " takes Linux " + restriction.linux
                                + " with Landlock, and this is "
                                + Machine.uname().release();
        throw CREATE.failure(version < 0 ? -version : ENOSYS())
                .withHint(reason + "; bestEffort() starts the child without it");
    }

    private static Fd rules(Sandbox sandbox, int version) {
        int handled = SPELUNK_LANDLOCK_FIRST_RIGHTS()
                | (version >= VERSION_WITH_MOVES ? SPELUNK_LANDLOCK_REFER() : 0)
                | (version >= Restriction.TRUNCATION.version ? SPELUNK_LANDLOCK_TRUNCATE() : 0);
        boolean tcp = version >= Restriction.TCP.version && sandbox.wanted().contains(Restriction.TCP);
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment kinds = spelunk_landlock_ruleset.allocate(arena);
            spelunk_landlock_ruleset.handled_access_fs(kinds, handled);
            spelunk_landlock_ruleset.handled_access_net(
                    kinds, tcp ? SPELUNK_LANDLOCK_BIND_TCP() | SPELUNK_LANDLOCK_CONNECT_TCP() : 0);
            MemorySegment rule = spelunk_landlock_rule.allocate(arena);
            return Opening.setUp(CREATE.open("the sandbox", kinds, kinds.byteSize(), 0), rules -> {
                for (Sandbox.PathRule each : sandbox.paths) {
                    try (Fd place = open(each.path())) {
                        int rights = handled
                                & (each.writable() ? ~SPELUNK_LANDLOCK_MAKE_DEVICE() : READING)
                                & (place.stat().type() == FileType.DIR ? handled : OF_A_FILE);
                        add(rules, SPELUNK_LANDLOCK_RULE_PATH(), rule, rights, place.number(), place);
                    }
                }
                if (tcp) {
                    sandbox.ports.forEach(each -> add(
                            rules,
                            SPELUNK_LANDLOCK_RULE_PORT(),
                            rule,
                            each.right(),
                            each.port(),
                            "port " + each.port()));
                }
            });
        }
    }

    private static Fd open(Path path) {
        try {
            return FdCalls.open(path, O_PATH() | O_CLOEXEC(), 0);
        } catch (ErrnoException failure) {
            throw failure.withHint("the sandbox has a rule for it");
        }
    }

    private static void add(Fd rules, int kind, MemorySegment rule, int rights, int object, Object subject) {
        spelunk_landlock_rule.allowed_access(rule, rights);
        spelunk_landlock_rule.object(rule, object);
        CFunction.check((int) ADD.attempt(rules, kind, rule, 0), "landlock_add_rule", subject);
    }
}

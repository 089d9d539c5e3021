package dev.spelunk.systemd.login;

import static dev.spelunk.systemd.raw.LibSystemd.*;

import dev.spelunk.fun.Query;
import dev.spelunk.fun.Seq;
import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.internal.call.CStrings;
import dev.spelunk.libc.raw.LibC;
import dev.spelunk.systemd.internal.Calls;
import dev.spelunk.systemd.internal.Library;
import dev.spelunk.systemd.raw.LibSystemd;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.ToIntFunction;
import java.util.stream.IntStream;

/**
 * Who is logged in, where, and which machines run here. Each run of a sequence reads the state afresh, in order of name
 * or uid, and is empty where there is no logind or machined. It yields plain values, and nothing needs closing. It needs no
 * bus, never waits, and any threads may call it at once.
 */
public final class Logins {
    private static final long LARGEST_UID = 0xFFFF_FFFEL;
    // With 0, the sessions that are closing would be left out, and sessions() has those.
    private static final int IN_ANY_STATE = -1;

    /** A function that takes a name and stores a result. */
    private interface Getter {
        int get(MemorySegment name, MemorySegment out);
    }

    private Logins() {}

    /** The login sessions. */
    public static Query<LoginSession> sessions() {
        return Query.of(named("sd_get_sessions", LibSystemd::sd_get_sessions, Logins::session), LoginSession.FIELDS);
    }

    /** The seats. */
    public static Query<Seat> seats() {
        return Query.of(named("sd_get_seats", LibSystemd::sd_get_seats, Logins::seat), Seat.FIELDS);
    }

    /** The users who are logged in or linger. */
    public static Query<LoginUser> users() {
        Library.load();
        Seq<Long> uids = Seq.defer(() -> numbers("sd_get_uids", LibSystemd::sd_get_uids).stream()
                .map(Integer::toUnsignedLong)
                .sorted()
                .toList());
        return Query.of(uids.map(Logins::user).filter(user -> !user.state().equals("offline")), LoginUser.FIELDS);
    }

    /** The containers and virtual machines, without the host, {@code unit:} links and invalid names. */
    public static Query<RegisteredMachine> machines() {
        return Query.of(
                named("sd_get_machine_names", LibSystemd::sd_get_machine_names, Logins::machine),
                RegisteredMachine.FIELDS);
    }

    /** One user, whose state is {@code offline} if logind does not know them. */
    public static LoginUser user(long uid) {
        Library.load();
        if (uid < 0 || uid > LARGEST_UID) {
            throw new IllegalArgumentException(uid + " is not a user id");
        }
        return new LoginUser(
                uid,
                Calls.text("sd_uid_get_state", uid, out -> sd_uid_get_state((int) uid, out))
                        .orElse("offline"),
                Calls.texts("sd_uid_get_sessions", uid, out -> sd_uid_get_sessions((int) uid, IN_ANY_STATE, out)),
                Calls.texts("sd_uid_get_seats", uid, out -> sd_uid_get_seats((int) uid, IN_ANY_STATE, out)));
    }

    /**
     * The session that a process belongs to; empty if none. 0 stands for this process.
     *
     * @throws ErrnoException with {@code ESRCH} if there is no such process
     */
    public static Optional<LoginSession> sessionOf(int pid) {
        return ofProcess("sd_pid_get_session", pid, out -> sd_pid_get_session(pid, out))
                .flatMap(Logins::session);
    }

    /** The name of the system unit that a process belongs to, found as for {@link #sessionOf}; empty if none. */
    public static Optional<String> unitOf(int pid) {
        return ofProcess("sd_pid_get_unit", pid, out -> sd_pid_get_unit(pid, out));
    }

    private static Optional<String> ofProcess(String call, int pid, ToIntFunction<MemorySegment> function) {
        Library.load();
        if (pid < 0) {
            throw new IllegalArgumentException(pid + " is not a process id");
        }
        return Calls.text(call, "process " + pid, out -> {
            int result = function.applyAsInt(out);
            // Without systemd there may be no control groups to go by.
            return result == -LibC.ENOMEDIUM() ? -LibC.ENODATA() : result;
        });
    }

    /** One that goes away between the listing and the reading is left out. */
    private static <T> Seq<T> named(
            String call, ToIntFunction<MemorySegment> list, Function<String, Optional<T>> read) {
        Library.load();
        Seq<String> names =
                Seq.defer(() -> Calls.texts(call, "", list).stream().sorted().toList());
        return names.map(read).filter(Optional::isPresent).map(Optional::orElseThrow);
    }

    private static Optional<LoginSession> session(String name) {
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment id = CStrings.allocate(arena, name);
            MemorySegment uid = arena.allocate(C_INT);
            int result = sd_session_get_uid(id, uid);
            // A stray file in logind's folder is no session.
            if (result == -LibC.EINVAL() || !Calls.found(result, "sd_session_get_uid", name)) {
                return Optional.empty();
            }
            return Optional.of(new LoginSession(
                    name,
                    Integer.toUnsignedLong(uid.get(C_INT, 0)),
                    text("sd_session_get_state", name, LibSystemd::sd_session_get_state)
                            .orElse("closing"),
                    text("sd_session_get_type", name, LibSystemd::sd_session_get_type)
                            .orElse("unspecified"),
                    text("sd_session_get_class", name, LibSystemd::sd_session_get_class)
                            .orElse("user"),
                    text("sd_session_get_seat", name, LibSystemd::sd_session_get_seat),
                    text("sd_session_get_tty", name, LibSystemd::sd_session_get_tty),
                    text("sd_session_get_display", name, LibSystemd::sd_session_get_display),
                    text("sd_session_get_desktop", name, LibSystemd::sd_session_get_desktop),
                    text("sd_session_get_service", name, LibSystemd::sd_session_get_service),
                    sd_session_is_remote(id) > 0,
                    text("sd_session_get_remote_host", name, LibSystemd::sd_session_get_remote_host)));
        }
    }

    private static Optional<Seat> seat(String name) {
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment id = CStrings.allocate(arena, name);
            MemorySegment none = MemorySegment.NULL;
            int graphical = sd_seat_can_graphical(id);
            if (!Calls.found(graphical, "sd_seat_can_graphical", name)) {
                return Optional.empty();
            }
            return Optional.of(new Seat(
                    name,
                    Calls.text("sd_seat_get_active", name, out -> sd_seat_get_active(id, out, none)),
                    Calls.texts("sd_seat_get_sessions", name, out -> sd_seat_get_sessions(id, out, none, none)),
                    graphical > 0,
                    sd_seat_can_tty(id) > 0));
        }
    }

    private static Optional<RegisteredMachine> machine(String name) {
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment id = CStrings.allocate(arena, name);
            List<Integer> interfaces = numbers("sd_machine_get_ifindices", out -> sd_machine_get_ifindices(id, out));
            try {
                return Calls.text("sd_machine_get_class", name, out -> sd_machine_get_class(id, out))
                        .map(kind -> new RegisteredMachine(name, Optional.of(kind), interfaces));
            } catch (ErrnoException failure) {
                // This is how it says that the record names no class.
                if (failure.errno() != LibC.EIO()) {
                    throw failure;
                }
                return Optional.of(new RegisteredMachine(name, Optional.empty(), interfaces));
            }
        }
    }

    private static Optional<String> text(String call, String name, Getter getter) {
        try (Arena arena = Arena.ofConfined()) {
            return Calls.text(call, name, out -> getter.get(CStrings.allocate(arena, name), out));
        }
    }

    /** Calls a function that stores a malloc'd array of 32-bit numbers, and returns their count. */
    private static List<Integer> numbers(String call, ToIntFunction<MemorySegment> function) {
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment out = arena.allocate(C_POINTER);
            int result = function.applyAsInt(out);
            MemorySegment array = out.get(C_POINTER, 0);
            try {
                return IntStream.range(0, Calls.found(result, call, "") ? result : 0)
                        .mapToObj(i -> array.getAtIndex(C_INT, i))
                        .sorted()
                        .toList();
            } finally {
                LibC.free(array);
            }
        }
    }
}

package dev.spelunk.libc.net;

import dev.spelunk.fun.Criterion;
import dev.spelunk.fun.Planner;
import dev.spelunk.fun.Seq;
import dev.spelunk.fun.function.Functions;
import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.internal.proc.ProcFiles;
import dev.spelunk.libc.net.SocketInfo.Protocol;
import dev.spelunk.libc.net.SocketInfo.State;
import dev.spelunk.libc.raw.LibC;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** One reading of the sockets in {@code /proc/net}. */
final class SocketTable {
    /** The flags, type, state and inode. The path follows, and may hold a newline, so it lasts until the next of these. */
    private static final Pattern UNIX = Pattern.compile(
            "\\n\\p{XDigit}{16}: \\p{XDigit}{8} \\p{XDigit}{8} (\\p{XDigit}{8}) (\\p{XDigit}{4}) (\\p{XDigit}{2}) +(\\d{1,18}) ?");

    private static final List<State> TCP_STATES = List.of(State.values());
    private static final int ACCEPTS = 0x10000;
    private static final String SOCKET = "socket:[";

    enum Family {
        IPV4,
        IPV6,
        UNIX
    }

    record End(String host, int port) {
        InetSocketAddress address() {
            return new InetSocketAddress(InetAddress.ofLiteral(host), port);
        }
    }

    record Facts(
            Protocol protocol,
            Family family,
            SocketType type,
            State state,
            @Nullable End local,
            @Nullable End remote,
            @Nullable String path,
            @Nullable Long uid,
            long inode) {}

    private final Supplier<Map<Long, List<Integer>>> owners = Functions.once(SocketTable::findOwners);

    static boolean isIndexed(Criterion condition) {
        return condition instanceof Criterion.Test(String field, Criterion.Relation relation, String _)
                && field.equals("protocol")
                && relation == Criterion.Relation.EQUAL;
    }

    static Planner.Plan<SocketInfo> plan(List<Criterion> conditions) {
        List<Protocol> wanted = new ArrayList<>(List.of(Protocol.values()));
        for (Criterion condition : conditions) {
            if (isIndexed(condition) && ((Criterion.Test) condition).value() instanceof String name) {
                wanted.removeIf(protocol -> !protocol.name().equalsIgnoreCase(name));
            }
        }
        Seq<SocketInfo> sockets = () -> {
            SocketTable table = new SocketTable();
            return Seq.from(wanted)
                    .flatMap(SocketTable::read)
                    .map(facts -> new SocketInfo(facts, table))
                    .open();
        };
        return new Planner.Plan<>(sockets, List.of("read the sockets of " + wanted));
    }

    private static List<Facts> read(Protocol protocol) {
        String path = "/proc/thread-self/net/" + protocol.name().toLowerCase(Locale.ROOT);
        String text = ProcFiles.read(path);
        if (text == null) {
            throw new ErrnoException("openat", path, LibC.ENOENT(), "all of /proc has to be mounted");
        } else if (protocol == Protocol.UNIX) {
            return unix(text);
        }
        List<Facts> all = new ArrayList<>();
        text.lines().skip(1).forEach(line -> all.add(inet(protocol, Family.IPV4, line)));
        // A kernel may be without IPv6.
        String v6 = ProcFiles.read(path + "6");
        if (v6 != null) {
            v6.lines().skip(1).forEach(line -> all.add(inet(protocol, Family.IPV6, line)));
        }
        return all;
    }

    /** The words are a number, both ends, the state, queues, two for timers, the uid, a timeout and the inode. */
    private static Facts inet(Protocol protocol, Family family, String line) {
        String[] words = line.strip().split(" +", -1);
        int state = Integer.parseInt(words[3], 16);
        long inode = Long.parseLong(words[9]);
        return new Facts(
                protocol,
                family,
                protocol == Protocol.TCP ? SocketType.STREAM : SocketType.DATAGRAM,
                state > LibC.TCP_CLOSING() ? State.SYN_RECV : TCP_STATES.get(state - LibC.TCP_ESTABLISHED()),
                end(words[1]),
                end(words[2]),
                null,
                inode == 0 ? null : Long.valueOf(words[7]),
                inode);
    }

    /** The address is written as words of 32 bits in the machine's order. */
    private static End end(String text) {
        int colon = text.indexOf(':');
        ByteBuffer bytes = ByteBuffer.allocate(colon / 2).order(ByteOrder.nativeOrder());
        for (int at = 0; at < colon; at += 8) {
            bytes.putInt(HexFormat.fromHexDigits(text, at, at + 8));
        }
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment host = arena.allocate(LibC.INET6_ADDRSTRLEN());
            int family = colon == 8 ? LibC.AF_INET() : LibC.AF_INET6();
            LibC.inet_ntop(family, arena.allocateFrom(LibC.C_CHAR, bytes.array()), host, (int) host.byteSize());
            return new End(host.getString(0), Integer.parseInt(text, colon + 1, text.length(), 16));
        }
    }

    private static List<Facts> unix(String text) {
        List<Facts> all = new ArrayList<>();
        Matcher row = UNIX.matcher(text);
        for (boolean more = row.find(); more; ) {
            boolean listens = (Long.parseLong(row.group(1), 16) & ACCEPTS) != 0;
            int code = Integer.parseInt(row.group(2), 16);
            State state = switch (row.group(3)) {
                case "01" -> listens ? State.LISTEN : State.UNCONNECTED;
                case "02" -> State.SYN_SENT;
                case "03" -> State.ESTABLISHED;
                default -> State.CLOSING;
            };
            long inode = Long.parseLong(row.group(4));
            int from = row.end();
            more = row.find();
            String path = text.substring(from, more ? row.start() : text.length() - 1);
            SocketType type = Seq.of(SocketType.values())
                    .filter(each -> each.code == code)
                    .first()
                    .orElse(SocketType.DATAGRAM);
            all.add(new Facts(
                    Protocol.UNIX, Family.UNIX, type, state, null, null, path.isEmpty() ? null : path, null, inode));
        }
        return all;
    }

    List<Integer> owners(long inode) {
        return List.copyOf(owners.get().getOrDefault(inode, List.of()));
    }

    private static Map<Long, List<Integer>> findOwners() {
        Map<Long, List<Integer>> found = new HashMap<>();
        for (int pid : ProcFiles.pids().toList()) {
            for (String number : ProcFiles.descriptors(pid)) {
                String target = ProcFiles.link("/proc/" + pid + "/fd/" + number);
                if (target != null && target.startsWith(SOCKET)) {
                    long inode = Long.parseLong(target, SOCKET.length(), target.length() - 1, 10);
                    List<Integer> pids = found.computeIfAbsent(inode, _ -> new ArrayList<>(1));
                    if (pids.isEmpty() || pids.getLast() != pid) {
                        pids.add(pid);
                    }
                }
            }
        }
        return found;
    }
}

package dev.spelunk.libc.net;

import dev.spelunk.fun.Seq;
import dev.spelunk.fun.function.Functions;
import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.internal.proc.ProcFiles;
import dev.spelunk.libc.net.SocketInfo.State;
import dev.spelunk.libc.raw.LibC;
import java.lang.foreign.MemorySegment;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** One reading of the sockets of a network namespace, from its folder {@code net} in {@code /proc}. */
final class SocketTable {
    /** The flags, type, state and inode. The path follows, and may hold a newline, so it lasts until the next of these. */
    private static final Pattern UNIX = Pattern.compile(
            "\\n\\p{XDigit}{16}: \\p{XDigit}{8} \\p{XDigit}{8} (\\p{XDigit}{8}) (\\p{XDigit}{4}) (\\p{XDigit}{2}) +(\\d{1,18}) ?");

    private static final List<State> TCP_STATES = List.of(State.values());
    private static final int ACCEPTS = 0x10000;
    private static final int DIGITS_OF_A_WORD = 8;

    enum Protocol {
        TCP,
        UDP,
        UNIX,
        RAW,
        PACKET
    }

    enum Family {
        IPV4,
        IPV6,
        UNIX,
        PACKET
    }

    enum Type {
        STREAM,
        DATAGRAM,
        SEQPACKET,
        RAW;

        static Type of(int code) {
            if (code == LibC.SOCK_STREAM() || code == LibC.SOCK_SEQPACKET()) {
                return code == LibC.SOCK_STREAM() ? STREAM : SEQPACKET;
            }
            return code == LibC.SOCK_DGRAM() ? DATAGRAM : RAW;
        }
    }

    record End(String host, int port) {
        InetSocketAddress address() {
            return new InetSocketAddress(InetAddress.ofLiteral(host), port);
        }
    }

    record Facts(
            Protocol protocol,
            Family family,
            Type type,
            State state,
            @Nullable End local,
            @Nullable End remote,
            @Nullable String path,
            @Nullable Long uid,
            long inode,
            @Nullable Long protocolNumber,
            @Nullable String link) {}

    final NetworkNamespace namespace;
    final SocketHolders holders;
    private final Consumer<? super ErrnoException> onDenied;
    private final Supplier<Map<Long, SocketQueues>> unixQueues;
    private final Supplier<Map<Long, SocketQueues>> listenerQueues;

    SocketTable(NetworkNamespace namespace, SocketHolders holders, Consumer<? super ErrnoException> onDenied) {
        this.namespace = namespace;
        this.holders = holders;
        this.onDenied = onDenied;
        unixQueues = Functions.once(
                () -> namespace.inside(SocketQueues::ofUnixSockets, onDenied).orElse(Map.of()));
        listenerQueues = Functions.once(
                () -> namespace.inside(SocketQueues::ofListeners, onDenied).orElse(Map.of()));
    }

    Optional<SocketQueues> askQueues(Facts socket) {
        return Optional.ofNullable((socket.protocol == Protocol.UNIX ? unixQueues : listenerQueues)
                .get()
                .get(socket.inode));
    }

    /** A process's files need no privilege. Without one, or if it has ended meanwhile, the namespace is entered. */
    Seq<SocketRow> read(List<Protocol> protocols) {
        return Seq.from(protocols).flatMap(protocol -> {
            String process = namespace.process();
            List<SocketRow> rows = process == null ? null : read(process, protocol);
            if (rows != null) {
                return rows;
            } else if (namespace.entrance() == null && protocol != Protocol.PACKET) {
                throw new ErrnoException(
                        "openat",
                        file(NetworkNamespace.THIS_THREAD, protocol),
                        LibC.ENOENT(),
                        "all of /proc has to be mounted");
            }
            return namespace
                    .inside(
                            () -> Optional.ofNullable(read(NetworkNamespace.THIS_THREAD, protocol))
                                    .orElse(List.of()),
                            onDenied)
                    .orElse(List.of());
        });
    }

    private static String file(String process, Protocol protocol) {
        return process + "/net/" + protocol.name().toLowerCase(Locale.ROOT);
    }

    private @Nullable List<SocketRow> read(String process, Protocol protocol) {
        String text = ProcFiles.read(file(process, protocol));
        if (text == null) {
            return null;
        } else if (protocol == Protocol.UNIX) {
            return unix(text);
        } else if (protocol == Protocol.PACKET) {
            Supplier<Map<Long, String>> links = Functions.once(
                    () -> namespace.inside(Link::namesByIndex, onDenied).orElse(Map.of()));
            return text.lines().skip(1).map(line -> packet(line, links)).toList();
        }
        List<SocketRow> all = new ArrayList<>();
        text.lines().skip(1).forEach(line -> all.add(inet(protocol, Family.IPV4, line)));
        // A kernel may be without IPv6.
        String v6 = ProcFiles.read(file(process, protocol) + "6");
        if (v6 != null) {
            v6.lines().skip(1).forEach(line -> all.add(inet(protocol, Family.IPV6, line)));
        }
        return all;
    }

    /** The words are a number, both ends, the state, queues, two for timers, the uid, a timeout and the inode. */
    private SocketRow inet(Protocol protocol, Family family, String line) {
        String[] words = line.strip().split(" +", -1);
        int code = Integer.parseInt(words[3], 16);
        State state = code > LibC.TCP_CLOSING() ? State.SYN_RECV : TCP_STATES.get(code - LibC.TCP_ESTABLISHED());
        long inode = Long.parseLong(words[9]);
        End local = end(words[1]);
        End remote = end(words[2]);
        boolean raw = protocol == Protocol.RAW;
        Facts facts = new Facts(
                protocol,
                family,
                raw ? Type.RAW : protocol == Protocol.TCP ? Type.STREAM : Type.DATAGRAM,
                state,
                local,
                remote.port != 0 || (raw && state == State.ESTABLISHED) ? remote : null,
                null,
                inode == 0 ? null : Long.valueOf(words[7]),
                inode,
                raw ? Long.valueOf(local.port) : null,
                null);
        String[] sendAndReceive = words[4].split(":", 2);
        SocketQueues queues =
                new SocketQueues(Long.parseLong(sendAndReceive[1], 16), Long.parseLong(sendAndReceive[0], 16));
        return new SocketRow(facts, state == State.LISTEN ? null : queues, this, null);
    }

    /** The address is written as words of 32 bits in the machine's order. */
    private static End end(String text) {
        int colon = text.indexOf(':');
        int[] words = new int[colon / DIGITS_OF_A_WORD];
        for (int i = 0; i < words.length; i++) {
            words[i] = HexFormat.fromHexDigits(text, i * DIGITS_OF_A_WORD, (i + 1) * DIGITS_OF_A_WORD);
        }
        return new End(
                IpFamily.text(MemorySegment.ofArray(words)), Integer.parseInt(text, colon + 1, text.length(), 16));
    }

    /** The words are an address, a count, the type, the EtherType, the interface, a flag, the queue, the uid and the inode. */
    private SocketRow packet(String line, Supplier<Map<Long, String>> links) {
        String[] words = line.strip().split(" +", -1);
        long link = Long.parseLong(words[4]);
        Facts facts = new Facts(
                Protocol.PACKET,
                Family.PACKET,
                Type.of(Integer.parseInt(words[2])),
                State.UNCONNECTED,
                null,
                null,
                null,
                Long.valueOf(words[7]),
                Long.parseLong(words[8]),
                Long.valueOf(words[3], 16),
                link > 0 ? links.get().get(link) : null);
        return new SocketRow(facts, new SocketQueues(Long.parseLong(words[6]), 0), this, null);
    }

    private List<SocketRow> unix(String text) {
        List<SocketRow> all = new ArrayList<>();
        Matcher row = UNIX.matcher(text);
        for (boolean more = row.find(); more; ) {
            boolean listens = (Long.parseLong(row.group(1), 16) & ACCEPTS) != 0;
            Type type = Type.of(Integer.parseInt(row.group(2), 16));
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
            Facts facts = new Facts(
                    Protocol.UNIX,
                    Family.UNIX,
                    type,
                    state,
                    null,
                    null,
                    path.isEmpty() ? null : path,
                    null,
                    inode,
                    null,
                    null);
            all.add(new SocketRow(facts, null, this, null));
        }
        return all;
    }
}

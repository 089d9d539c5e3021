package dev.spelunk.libc.net;

import dev.spelunk.fun.Bytes;
import dev.spelunk.fun.Planner;
import dev.spelunk.fun.Query;
import dev.spelunk.fun.Row;
import dev.spelunk.fun.RowField;
import dev.spelunk.fun.RowFields;
import dev.spelunk.libc.internal.proc.ProcFiles;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * One TCP, UDP or Unix socket of this network namespace, as it was when it was listed. It holds nothing open.
 *
 * <p>Its fields as a row are {@code protocol}, {@code family} ({@code ipv4}, {@code ipv6} or {@code unix}), {@code type},
 * {@code state}, {@code local_address}, {@code local_port}, {@code remote_address}, {@code remote_port}, {@code path},
 * {@code uid}, {@code inode}, {@code pid} (the lowest), {@code pids}, {@code receive_queue} and {@code send_queue}.
 * The queues are those of ss: bytes, or for a listener the connections that wait and the most that may. What a socket does not have is null.
 */
public final class SocketInfo implements Row {
    /** What it speaks. */
    public enum Protocol {
        /** TCP, over IPv4 or IPv6. */
        TCP,
        /** UDP, over IPv4 or IPv6. */
        UDP,
        /** A socket within the machine. */
        UNIX
    }

    /** TCP's states, in the kernel's order. The other protocols use a few of them. */
    public enum State {
        /** It has a peer. */
        ESTABLISHED,
        /** It is connecting. */
        SYN_SENT,
        /** A peer is connecting to it. */
        SYN_RECV,
        /** It has closed, and the peer has not confirmed that. */
        FIN_WAIT1,
        /** It has closed, and the peer has not. */
        FIN_WAIT2,
        /** Both have closed, and late packets may come. */
        TIME_WAIT,
        /** It has no peer, as is usual for UDP. */
        UNCONNECTED,
        /** The peer has closed, and it has not. */
        CLOSE_WAIT,
        /** It has closed after the peer, which has not confirmed that. */
        LAST_ACK,
        /** It accepts connections. */
        LISTEN,
        /** Both have closed at once. */
        CLOSING
    }

    private enum Family {
        IPV4,
        IPV6,
        UNIX
    }

    private static final List<SocketTable.Protocol> PROTOCOLS =
            List.of(SocketTable.Protocol.TCP, SocketTable.Protocol.UDP, SocketTable.Protocol.UNIX);

    private static final RowFields<SocketInfo> FIELDS = fields();

    private final SocketRow row;
    private final SocketTable.Facts facts;

    private SocketInfo(SocketRow row) {
        this.row = row;
        this.facts = row.facts();
    }

    /** Those of a row, less what only other protocols and namespaces need. */
    private static RowFields<SocketInfo> fields() {
        RowFields<SocketInfo> fields = new RowFields<SocketInfo>()
                .with(RowField.oneOf("protocol", Protocol.class), SocketInfo::protocol)
                .with(RowField.oneOf("family", Family.class), socket -> socket.facts.family())
                .with(RowField.oneOf("type", SocketType.class), SocketInfo::type);
        List<String> left = List.of("protocol", "family", "type", "protocol_number", "interface", "net_namespace");
        for (RowField field : SocketRow.FIELDS.list()) {
            if (!left.contains(field.name())) {
                fields = fields.with(field, socket -> socket.row.field(field.name()));
            }
        }
        return fields;
    }

    /**
     * The sockets. With a condition such as {@code protocol == 'tcp'}, only that protocol's are read. {@link Sockets} has
     * further protocols and namespaces.
     */
    public static Query<SocketInfo> all() {
        Planner<SocketInfo> planner =
                conditions -> Sockets.ofThisNamespace().plan(conditions, PROTOCOLS, SocketInfo::new);
        return Query.planned(Planner.indexed(Sockets::isIndexed, planner), FIELDS);
    }

    /** What it speaks. */
    public Protocol protocol() {
        return Protocol.valueOf(facts.protocol().name());
    }

    /** How it carries data. */
    public SocketType type() {
        return SocketType.valueOf(facts.type().name());
    }

    /** How far it is with its peer. */
    public State state() {
        return facts.state();
    }

    /** Its own address; empty for a Unix socket. */
    public Optional<InetSocketAddress> localAddress() {
        return row.local().map(SocketTable.End::address);
    }

    /** Its peer's address; empty without a peer, and for a Unix socket. */
    public Optional<InetSocketAddress> remoteAddress() {
        return row.remote().map(SocketTable.End::address);
    }

    /** The name that a Unix socket is bound to. In an abstract one, each NUL is an {@code @}. */
    public Optional<Bytes> path() {
        return Optional.ofNullable(facts.path()).map(ProcFiles::bytes);
    }

    /** The number that its descriptors have as their inode; 0 if it has none any more, or not yet. */
    public long inode() {
        return facts.inode();
    }

    /**
     * The processes that have it open and that this user may look into, by rising id. The first use for any socket of a
     * listing searches all processes, once.
     */
    public List<Integer> pids() {
        return row.pids();
    }

    @Override
    public @Nullable Object field(String name) {
        return FIELDS.get(this, name);
    }

    @Override
    public List<String> fieldNames() {
        return FIELDS.names();
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof SocketInfo socket && facts.equals(socket.facts);
    }

    @Override
    public int hashCode() {
        return facts.hashCode();
    }

    @Override
    public String toString() {
        return row.toString();
    }
}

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
 * {@code uid}, {@code inode}, {@code pid} (the lowest) and {@code pids}. What a socket does not have is null.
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

    private static final RowFields<SocketInfo> FIELDS = new RowFields<SocketInfo>()
            .with(RowField.oneOf("protocol", Protocol.class), SocketInfo::protocol)
            .with(RowField.oneOf("family", SocketTable.Family.class), socket -> socket.facts.family())
            .with(RowField.oneOf("type", SocketType.class), SocketInfo::type)
            .with(RowField.oneOf("state", State.class), SocketInfo::state)
            .with(RowField.text("local_address"), socket -> socket.local().map(SocketTable.End::host))
            .with(RowField.number("local_port"), socket -> socket.local().map(end -> (long) end.port()))
            .with(RowField.text("remote_address"), socket -> socket.remote().map(SocketTable.End::host))
            .with(RowField.number("remote_port"), socket -> socket.remote().map(end -> (long) end.port()))
            .with(
                    RowField.text("path"),
                    socket -> Optional.ofNullable(socket.facts.path()).map(ProcFiles::field))
            .with(RowField.number("uid"), socket -> socket.facts.uid())
            .with(RowField.number("inode"), socket -> socket.inode() == 0 ? null : socket.inode())
            .with(
                    RowField.number("pid"),
                    socket -> socket.pids().stream().findFirst().map(Integer::longValue))
            .with(
                    RowField.number("pids").repeated(),
                    socket -> socket.pids().stream().map(Integer::longValue).toList());

    private final SocketTable.Facts facts;
    private final SocketTable table;

    SocketInfo(SocketTable.Facts facts, SocketTable table) {
        this.facts = facts;
        this.table = table;
    }

    /** The sockets. With a condition such as {@code protocol == 'tcp'}, only that protocol's are read. */
    public static Query<SocketInfo> all() {
        return Query.planned(Planner.indexed(SocketTable::isIndexed, SocketTable::plan), FIELDS);
    }

    /** What it speaks. */
    public Protocol protocol() {
        return facts.protocol();
    }

    /** How it carries data. */
    public SocketType type() {
        return facts.type();
    }

    /** How far it is with its peer. */
    public State state() {
        return facts.state();
    }

    /** Its own address; empty for a Unix socket. */
    public Optional<InetSocketAddress> localAddress() {
        return local().map(SocketTable.End::address);
    }

    /** Its peer's address; empty without a peer, and for a Unix socket. */
    public Optional<InetSocketAddress> remoteAddress() {
        return remote().map(SocketTable.End::address);
    }

    private Optional<SocketTable.End> local() {
        return Optional.ofNullable(facts.local());
    }

    private Optional<SocketTable.End> remote() {
        return Optional.ofNullable(facts.remote()).filter(end -> end.port() != 0);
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
        return table.owners(inode());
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
        return field("protocol") + " " + field("state") + " "
                + localAddress().<Object>map(address -> address).or(this::path).orElse(inode());
    }
}

package dev.spelunk.libc.net;

import dev.spelunk.fun.Row;
import dev.spelunk.fun.RowField;
import dev.spelunk.fun.RowFields;
import dev.spelunk.libc.internal.proc.ProcFiles;
import dev.spelunk.libc.net.SocketTable.End;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A socket of any protocol, as a row.
 *
 * @param queues as {@code /proc} has them; null where the kernel has to be asked
 * @param holder the one process that this row is for; null if it is for all of them
 */
record SocketRow(
        SocketTable.Facts facts,
        @Nullable SocketQueues queues,
        SocketTable table,
        @Nullable Integer holder) implements Row {
    static final RowFields<SocketRow> FIELDS = new RowFields<SocketRow>()
            .with(RowField.oneOf("protocol", SocketTable.Protocol.class), socket -> socket.facts.protocol())
            .with(RowField.oneOf("family", SocketTable.Family.class), socket -> socket.facts.family())
            .with(RowField.oneOf("type", SocketTable.Type.class), socket -> socket.facts.type())
            .with(RowField.oneOf("state", SocketInfo.State.class), socket -> socket.facts.state())
            .with(RowField.text("local_address"), socket -> socket.local().map(End::host))
            .with(RowField.number("local_port"), socket -> socket.port(socket.local()))
            .with(RowField.text("remote_address"), socket -> socket.remote().map(End::host))
            .with(RowField.number("remote_port"), socket -> socket.port(socket.remote()))
            .with(
                    RowField.text("path"),
                    socket -> Optional.ofNullable(socket.facts.path()).map(ProcFiles::field))
            .with(RowField.number("uid"), socket -> socket.facts.uid())
            .with(RowField.number("inode"), socket -> socket.facts.inode() == 0 ? null : socket.facts.inode())
            .with(RowField.number("pid"), socket -> socket.pid().map(Integer::longValue))
            .with(
                    RowField.number("pids").repeated(),
                    socket -> socket.pids().stream().map(Integer::longValue).toList())
            .with(RowField.number("receive_queue"), socket -> socket.waiting().map(SocketQueues::receive))
            .with(RowField.number("send_queue"), socket -> socket.waiting().map(SocketQueues::send))
            .with(RowField.number("protocol_number"), socket -> socket.facts.protocolNumber())
            .with(RowField.text("interface"), socket -> socket.facts.link())
            .with(RowField.number("net_namespace"), socket -> socket.table.namespace.id());

    Optional<End> local() {
        return Optional.ofNullable(facts.local());
    }

    Optional<End> remote() {
        return Optional.ofNullable(facts.remote());
    }

    private Optional<Long> port(Optional<End> end) {
        return end.filter(_ -> facts.protocol() != SocketTable.Protocol.RAW).map(known -> (long) known.port());
    }

    List<Integer> pids() {
        return table.holders.of(facts.inode());
    }

    private Optional<Integer> pid() {
        return holder != null ? Optional.of(holder) : pids().stream().findFirst();
    }

    private Optional<SocketQueues> waiting() {
        return queues != null ? Optional.of(queues) : table.askQueues(facts);
    }

    /** A row for each process that holds it, or this one if none is known. */
    List<SocketRow> perProcess() {
        List<Integer> pids = table.holders.known(facts.inode());
        return pids.isEmpty()
                ? List.of(this)
                : pids.stream()
                        .map(pid -> new SocketRow(facts, queues, table, pid))
                        .toList();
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
    public String toString() {
        Object place = local().map(End::address).map(Object::toString).orElse("" + facts.inode());
        return field("protocol") + " " + field("state") + " " + (facts.path() == null ? place : field("path"));
    }
}

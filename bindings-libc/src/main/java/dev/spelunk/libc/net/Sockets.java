package dev.spelunk.libc.net;

import static java.util.Objects.requireNonNull;

import dev.spelunk.fun.Criterion;
import dev.spelunk.fun.Planner;
import dev.spelunk.fun.Query;
import dev.spelunk.fun.Row;
import dev.spelunk.fun.Seq;
import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.net.SocketTable.Protocol;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;

/**
 * Says which sockets to list, where {@link SocketInfo#all()} is not enough: this has raw and packet sockets too, and can look
 * into containers. It is immutable, and each method returns a changed copy.
 */
public final class Sockets {
    private final boolean everywhere;
    private final boolean perProcess;
    private final Consumer<? super ErrnoException> onDenied;

    private Sockets(boolean everywhere, boolean perProcess, Consumer<? super ErrnoException> onDenied) {
        this.everywhere = everywhere;
        this.perProcess = perProcess;
        this.onDenied = onDenied;
    }

    /** Those of the network namespace of the thread that reads them. */
    public static Sockets ofThisNamespace() {
        return new Sockets(false, false, _ -> {});
    }

    /** Those of every network namespace that has a process or a mount, and that this user may look into. */
    public static Sockets ofAllNamespaces() {
        return new Sockets(true, false, _ -> {});
    }

    /** Gives a socket that processes share a row for each of them. Otherwise it has one, whose {@code pid} is the lowest. */
    public Sockets perProcess() {
        return new Sockets(everywhere, true, onDenied);
    }

    /** Tells {@code handler} when permissions hide a namespace, or a field that is read. */
    public Sockets onDenied(Consumer<? super ErrnoException> handler) {
        return new Sockets(everywhere, perProcess, requireNonNull(handler));
    }

    /**
     * The sockets, with the fields of {@link SocketInfo}. The {@code protocol} may also be {@code raw} or {@code packet}, and
     * such a socket has a {@code protocol_number} in place of ports. A packet socket may be bound to an {@code interface}.
     * {@code net_namespace} is the inode of the namespace.
     */
    public Query<Row> list() {
        Planner<Row> planner = conditions -> plan(conditions, List.of(Protocol.values()), row -> row);
        return Query.planned(Planner.indexed(Sockets::isIndexed, planner), SocketRow.FIELDS);
    }

    static boolean isIndexed(Criterion condition) {
        return condition instanceof Criterion.Test(String field, Criterion.Relation relation, String _)
                && field.equals("protocol")
                && relation == Criterion.Relation.EQUAL;
    }

    <T extends Row> Planner.Plan<T> plan(
            List<Criterion> conditions, List<Protocol> protocols, Function<SocketRow, T> view) {
        List<Protocol> wanted = new ArrayList<>(protocols);
        for (Criterion condition : conditions) {
            if (isIndexed(condition) && ((Criterion.Test) condition).value() instanceof String name) {
                wanted.removeIf(protocol -> !protocol.name().equalsIgnoreCase(name));
            }
        }
        Seq<T> sockets = () -> {
            SocketHolders holders = new SocketHolders(onDenied);
            return Seq.from(everywhere ? NetworkNamespace.all(onDenied) : List.of(NetworkNamespace.own()))
                    .flatMap(namespace -> new SocketTable(namespace, holders, onDenied).read(wanted))
                    .flatMap(row -> perProcess ? row.perProcess() : List.of(row))
                    .map(view)
                    .open();
        };
        return new Planner.Plan<>(
                sockets, List.of("read the sockets of " + wanted + (everywhere ? " in every namespace" : "")));
    }
}

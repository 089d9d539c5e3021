package dev.spelunk.libc.net;

import dev.spelunk.fun.Query;
import dev.spelunk.fun.Row;
import dev.spelunk.fun.RowFields;
import dev.spelunk.fun.Seq;
import java.util.List;
import java.util.function.Supplier;

/** What {@code ip} shows of this thread's network namespace. Each run asks the kernel afresh, which needs no privilege. */
public final class Network {
    private Network() {}

    /**
     * The interfaces, with the fields {@code name}, {@code ifindex}, {@code kind}, {@code state}, {@code up},
     * {@code mac}, {@code mtu} and {@code master}; the counters {@code rx_bytes}, {@code rx_packets},
     * {@code rx_errors}, {@code rx_dropped} and {@code rx_missed}; and the first four of those for {@code tx}.
     */
    public static Query<Row> interfaces() {
        return query(Link::all, Link.FIELDS);
    }

    /** The addresses, with the fields {@code interface}, {@code family}, {@code address}, {@code prefix} and {@code scope}. */
    public static Query<Row> addresses() {
        return query(InterfaceAddress::all, InterfaceAddress.FIELDS);
    }

    /**
     * The routes of every table but {@code local}, with a row for each next hop. The fields are {@code destination}, as
     * {@code ip route} writes it, {@code gateway}, {@code interface}, {@code family}, {@code source}, {@code metric},
     * {@code type} and {@code route_table}.
     */
    public static Query<Row> routes() {
        return query(Route::all, Route.FIELDS);
    }

    private static <T> Query<Row> query(Supplier<List<T>> read, RowFields<T> fields) {
        return Query.of(Seq.<T>defer(read).map(fields::row), fields);
    }
}

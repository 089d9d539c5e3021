package dev.spelunk.libc.net;

import static dev.spelunk.libc.raw.LibC.*;

import dev.spelunk.fun.RowField;
import dev.spelunk.fun.RowFields;
import dev.spelunk.libc.internal.netlink.Attributes;
import dev.spelunk.libc.internal.netlink.Netlink;
import dev.spelunk.libc.raw.ifinfomsg;
import dev.spelunk.libc.raw.rtnl_link_stats64;
import java.lang.foreign.MemorySegment;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;

/** A network interface. {@code names} has the names of all of them by index. */
record Link(MemorySegment header, Attributes attributes, Map<Long, String> names) {
    private enum State {
        UNKNOWN,
        NOTPRESENT,
        DOWN,
        LOWERLAYERDOWN,
        TESTING,
        DORMANT,
        UP
    }

    private static final Map<Integer, State> STATES = Map.of(
            IF_OPER_NOTPRESENT(), State.NOTPRESENT,
            IF_OPER_DOWN(), State.DOWN,
            IF_OPER_LOWERLAYERDOWN(), State.LOWERLAYERDOWN,
            IF_OPER_TESTING(), State.TESTING,
            IF_OPER_DORMANT(), State.DORMANT,
            IF_OPER_UP(), State.UP);

    static final RowFields<Link> FIELDS = new RowFields<Link>()
            .with(RowField.text("name"), Link::name)
            .with(RowField.number("ifindex"), Link::index)
            .with(RowField.text("kind"), Link::kind)
            .with(RowField.oneOf("state", State.class), Link::state)
            .with(RowField.bool("up"), link -> link.has(IFF_UP()))
            .with(RowField.text("mac"), Link::hardwareAddress)
            .with(RowField.number("mtu"), link -> link.attributes.number(IFLA_MTU()))
            .with(
                    RowField.text("master"),
                    link -> link.attributes.number(IFLA_MASTER()).map(link.names::get))
            .with(RowField.number("rx_bytes"), counter(rtnl_link_stats64::rx_bytes))
            .with(RowField.number("rx_packets"), counter(rtnl_link_stats64::rx_packets))
            .with(RowField.number("rx_errors"), counter(rtnl_link_stats64::rx_errors))
            .with(RowField.number("rx_dropped"), counter(rtnl_link_stats64::rx_dropped))
            .with(RowField.number("rx_missed"), counter(rtnl_link_stats64::rx_missed_errors))
            .with(RowField.number("tx_bytes"), counter(rtnl_link_stats64::tx_bytes))
            .with(RowField.number("tx_packets"), counter(rtnl_link_stats64::tx_packets))
            .with(RowField.number("tx_errors"), counter(rtnl_link_stats64::tx_errors))
            .with(RowField.number("tx_dropped"), counter(rtnl_link_stats64::tx_dropped));

    static List<Link> all() {
        Map<Long, String> names = new HashMap<>();
        List<Link> links = Netlink.dump(NETLINK_ROUTE(), RTM_GETLINK(), ifinfomsg.sizeof(), _ -> {}).stream()
                .map(body -> new Link(body, new Attributes(body, ifinfomsg.sizeof()), names))
                .toList();
        links.forEach(link -> names.put(link.index(), link.name()));
        return links;
    }

    static Map<Long, String> namesByIndex() {
        return all().stream().findFirst().map(Link::names).orElse(Map.of());
    }

    private String name() {
        return attributes.text(IFLA_IFNAME()).orElse("");
    }

    private long index() {
        return ifinfomsg.ifi_index(header);
    }

    private boolean has(int flag) {
        return (ifinfomsg.ifi_flags(header) & flag) != 0;
    }

    private Optional<String> kind() {
        return attributes.bytes(IFLA_LINKINFO()).flatMap(nested -> new Attributes(nested, 0).text(IFLA_INFO_KIND()));
    }

    private State state() {
        return attributes
                .bytes(IFLA_OPERSTATE())
                .map(value -> STATES.get((int) value.get(C_CHAR, 0)))
                .orElse(State.UNKNOWN);
    }

    private Optional<String> hardwareAddress() {
        return attributes
                .bytes(IFLA_ADDRESS())
                .map(value -> HexFormat.ofDelimiter(":").formatHex(value.toArray(C_CHAR)));
    }

    private static Function<Link, Optional<Long>> counter(Function<MemorySegment, Long> member) {
        return link -> link.attributes
                .bytes(IFLA_STATS64())
                .map(all -> member.apply(Netlink.copy(all, rtnl_link_stats64.sizeof())));
    }

    @Override
    public String toString() {
        return name();
    }
}

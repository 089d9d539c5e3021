package dev.spelunk.libc.net;

import static dev.spelunk.libc.raw.LibC.*;

import dev.spelunk.fun.RowField;
import dev.spelunk.fun.RowFields;
import dev.spelunk.libc.internal.netlink.Attributes;
import dev.spelunk.libc.internal.netlink.Netlink;
import dev.spelunk.libc.raw.rtmsg;
import dev.spelunk.libc.raw.rtnexthop;
import dev.spelunk.libc.raw.sockaddr;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** One next hop of a route. {@code hop} has the gateway, and for a route with a single hop it is {@code attributes}. */
record Route(
        MemorySegment header,
        Attributes attributes,
        Attributes hop,
        @Nullable String link) {
    private static final Map<Integer, String> TYPES = Map.of(
            RTN_UNICAST(), "unicast",
            RTN_LOCAL(), "local",
            RTN_BROADCAST(), "broadcast",
            RTN_ANYCAST(), "anycast",
            RTN_MULTICAST(), "multicast",
            RTN_BLACKHOLE(), "blackhole",
            RTN_UNREACHABLE(), "unreachable",
            RTN_PROHIBIT(), "prohibit",
            RTN_THROW(), "throw");

    static final RowFields<Route> FIELDS = new RowFields<Route>()
            .with(RowField.text("destination"), Route::destination)
            .with(RowField.text("gateway"), Route::gateway)
            .with(RowField.text("interface"), Route::link)
            .with(RowField.oneOf("family", IpFamily.class), route -> IpFamily.of(rtmsg.rtm_family(route.header)))
            .with(
                    RowField.text("source"),
                    route -> route.attributes.bytes(RTA_PREFSRC()).map(IpFamily::text))
            .with(
                    RowField.number("metric"),
                    route -> route.attributes.number(RTA_PRIORITY()).orElse(0L))
            .with(RowField.text("type"), route -> TYPES.get((int) rtmsg.rtm_type(route.header)))
            .with(RowField.text("route_table"), Route::table);

    static List<Route> all() {
        List<MemorySegment> bodies = Netlink.dump(NETLINK_ROUTE(), RTM_GETROUTE(), rtmsg.sizeof(), _ -> {});
        Map<Long, String> names = Link.namesByIndex();
        List<Route> all = new ArrayList<>();
        for (MemorySegment body : bodies) {
            Attributes attributes = new Attributes(body, rtmsg.sizeof());
            boolean cached = (rtmsg.rtm_flags(body) & RTM_F_CLONED()) != 0;
            if (!cached && IpFamily.of(rtmsg.rtm_family(body)).isPresent() && tableOf(attributes) != RT_TABLE_LOCAL()) {
                all.addAll(hops(body, attributes, names));
            }
        }
        return all;
    }

    private static List<Route> hops(MemorySegment body, Attributes attributes, Map<Long, String> names) {
        MemorySegment several = attributes.bytes(RTA_MULTIPATH()).orElse(null);
        if (several == null) {
            return List.of(new Route(
                    body,
                    attributes,
                    attributes,
                    names.get(attributes.number(RTA_OIF()).orElse(0L))));
        }
        List<Route> hops = new ArrayList<>();
        for (long at = 0; at < several.byteSize(); ) {
            MemorySegment hop = several.asSlice(at, Short.toUnsignedInt(rtnexthop.rtnh_len(several.asSlice(at))));
            String link = names.get((long) rtnexthop.rtnh_ifindex(hop));
            hops.add(new Route(body, attributes, new Attributes(hop, rtnexthop.sizeof()), link));
            at += Attributes.aligned(hop.byteSize());
        }
        return hops;
    }

    private static long tableOf(Attributes attributes) {
        return attributes.number(RTA_TABLE()).orElse((long) RT_TABLE_MAIN());
    }

    private String table() {
        long table = tableOf(attributes);
        return table == RT_TABLE_MAIN() ? "main" : table == RT_TABLE_DEFAULT() ? "default" : Long.toString(table);
    }

    private String destination() {
        int prefix = Byte.toUnsignedInt(rtmsg.rtm_dst_len(header));
        return attributes
                .bytes(RTA_DST())
                .map(address -> IpFamily.text(address) + (prefix == address.byteSize() * Byte.SIZE ? "" : "/" + prefix))
                .orElse("default");
    }

    /** A gateway of the other family has its family in front, as a socket's address has. */
    private Optional<String> gateway() {
        return hop.bytes(RTA_GATEWAY())
                .or(() -> hop.bytes(RTA_VIA()).map(via -> via.asSlice(sockaddr.sa_data$offset())))
                .map(IpFamily::text);
    }

    @Override
    public String toString() {
        return destination() + gateway().map(via -> " via " + via).orElse("") + (link == null ? "" : " dev " + link);
    }
}

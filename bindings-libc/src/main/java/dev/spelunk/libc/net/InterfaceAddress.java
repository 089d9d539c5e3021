package dev.spelunk.libc.net;

import static dev.spelunk.libc.raw.LibC.*;

import dev.spelunk.fun.RowField;
import dev.spelunk.fun.RowFields;
import dev.spelunk.libc.internal.netlink.Attributes;
import dev.spelunk.libc.internal.netlink.Netlink;
import dev.spelunk.libc.raw.ifaddrmsg;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** An IP address of an interface. */
record InterfaceAddress(String link, IpFamily family, String address, long prefix, String scope) {
    private static final Map<Integer, String> SCOPES = Map.of(
            RT_SCOPE_UNIVERSE(), "global",
            RT_SCOPE_SITE(), "site",
            RT_SCOPE_LINK(), "link",
            RT_SCOPE_HOST(), "host",
            RT_SCOPE_NOWHERE(), "nowhere");

    static final RowFields<InterfaceAddress> FIELDS = new RowFields<InterfaceAddress>()
            .with(RowField.text("interface"), InterfaceAddress::link)
            .with(RowField.oneOf("family", IpFamily.class), InterfaceAddress::family)
            .with(RowField.text("address"), InterfaceAddress::address)
            .with(RowField.number("prefix"), InterfaceAddress::prefix)
            .with(RowField.text("scope"), InterfaceAddress::scope);

    static List<InterfaceAddress> all() {
        List<MemorySegment> bodies = Netlink.dump(NETLINK_ROUTE(), RTM_GETADDR(), ifaddrmsg.sizeof(), _ -> {});
        Map<Long, String> names = Link.namesByIndex();
        List<InterfaceAddress> all = new ArrayList<>();
        for (MemorySegment body : bodies) {
            Attributes attributes = new Attributes(body, ifaddrmsg.sizeof());
            // On a point-to-point link, IFA_ADDRESS is the peer's.
            Optional<MemorySegment> address = attributes.bytes(IFA_LOCAL()).or(() -> attributes.bytes(IFA_ADDRESS()));
            Optional<IpFamily> family = IpFamily.of(ifaddrmsg.ifa_family(body));
            String link = names.get((long) ifaddrmsg.ifa_index(body));
            int scope = Byte.toUnsignedInt(ifaddrmsg.ifa_scope(body));
            if (address.isPresent() && family.isPresent() && link != null) {
                all.add(new InterfaceAddress(
                        link,
                        family.get(),
                        IpFamily.text(address.get()),
                        Byte.toUnsignedInt(ifaddrmsg.ifa_prefixlen(body)),
                        SCOPES.getOrDefault(scope, Integer.toString(scope))));
            }
        }
        return all;
    }

    @Override
    public String toString() {
        return address + "/" + prefix + " dev " + link;
    }
}

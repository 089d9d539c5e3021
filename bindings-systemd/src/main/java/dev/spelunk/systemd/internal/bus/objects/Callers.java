package dev.spelunk.systemd.internal.bus.objects;

import static dev.spelunk.systemd.raw.LibSystemd.*;

import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.raw.LibC;
import dev.spelunk.systemd.bus.BusCaller;
import dev.spelunk.systemd.internal.bus.connection.Connection;
import dev.spelunk.systemd.internal.bus.connection.Incoming;
import dev.spelunk.systemd.internal.bus.wire.Body;
import dev.spelunk.systemd.internal.bus.wire.Header;
import dev.spelunk.systemd.raw.LibSystemd;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;

/** Who is calling, as the bus knows it, and whether they may. */
public final class Callers {
    private static final int REMEMBERED = 1024;
    private static final ScopedValue<Supplier<BusCaller>> CURRENT = ScopedValue.newInstance();

    private final Connection connection;
    // A bus never gives a unique name out twice, and a connection's credentials are those of its start.
    private final Map<String, BusCaller> known = new ConcurrentHashMap<>();
    private final boolean isTrusted;
    private final long self = Integer.toUnsignedLong(LibC.geteuid());

    Callers(Connection connection) {
        this.connection = connection;
        this.isTrusted = connection.handle().call("sd_bus_is_trusted", LibSystemd::sd_bus_is_trusted) > 0;
    }

    public static BusCaller current() {
        return CURRENT.orElseThrow(() -> new IllegalStateException("this thread is not handling a call from the bus"))
                .get();
    }

    void during(Incoming call, Runnable handler) {
        ScopedValue.where(CURRENT, () -> identify(call.header().peer())).run(handler);
    }

    void requireAllowed(Incoming call, Operation operation) {
        if (!isTrusted && !operation.isUnprivileged) {
            long uid = identify(call.header().peer()).uid();
            if (uid != 0 && uid != self) {
                throw Incoming.error(
                        SD_BUS_ERROR_ACCESS_DENIED(), operation.name + " is only for root and the service's own user");
            }
        }
    }

    private BusCaller identify(String name) {
        BusCaller caller = known.get(name);
        if (caller == null) {
            caller = ask(name);
            if (known.size() >= REMEMBERED) {
                known.clear();
            }
            known.put(name, caller);
        }
        return caller;
    }

    private BusCaller ask(String name) {
        try {
            Body reply = connection
                    .call(Header.driver("GetConnectionCredentials"), "s", List.of(name))
                    .body();
            reply.discard();
            if (reply.plain().getFirst() instanceof Map<?, ?> facts && facts.get("UnixUserID") instanceof Long uid) {
                return new BusCaller(name, uid, facts.get("ProcessID") instanceof Long pid ? pid.intValue() : 0);
            }
        } catch (ErrnoException gone) {
            // It may have left the bus by now.
        }
        throw Incoming.error(SD_BUS_ERROR_ACCESS_DENIED(), "the bus cannot tell who " + name + " is");
    }
}

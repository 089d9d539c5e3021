package dev.spelunk.udev;

import static dev.spelunk.udev.raw.LibUdev.*;

import dev.spelunk.fun.Criterion;
import dev.spelunk.fun.Planner;
import dev.spelunk.fun.Query;
import dev.spelunk.fun.Seq;
import dev.spelunk.fun.internal.query.IndexedPlanner;
import dev.spelunk.libc.internal.call.CFunction;
import dev.spelunk.libc.internal.own.Handle;
import dev.spelunk.libc.internal.own.Opening;
import dev.spelunk.libc.raw.LibC;
import dev.spelunk.udev.raw.LibUdev;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** One run of a query. libudev lists the syspaths at once; each device is read when it is asked for. */
final class Scan {
    private static final CFunction NEW = CFunction.of(LibUdev.class, "udev_enumerate_new");

    private static final CFunction SCAN = CFunction.of(LibUdev.class, "udev_enumerate_scan_devices");

    private final Udev udev;
    private final Iterator<Object> syspaths;

    private Scan(Udev udev, List<Match> matches) {
        this.udev = udev;
        try (Handle enumerate =
                udev.handle.child("the device scan", context -> NEW.pointer(context), LibUdev::udev_enumerate_unref)) {
            syspaths = enumerate.use(pointer -> list(pointer, udev, matches)).iterator();
        }
    }

    /** A query that gives {@code scan} the matches for its conditions, among which the implied ones come first. */
    static Query<Device> query(List<Criterion> implied, Function<List<Match>, Seq<Device>> scan) {
        Function<List<Criterion>, Map<Criterion, List<Match>>> pushed = conditions -> {
            List<Criterion> all = new ArrayList<>(implied);
            all.addAll(conditions);
            return Pushdown.of(all);
        };
        Planner<Device> planner = conditions -> {
            List<Match> matches = new ArrayList<>();
            pushed.apply(conditions).values().forEach(matches::addAll);
            return new Planner.Plan<>(
                    scan.apply(matches),
                    matches.isEmpty()
                            ? List.of("scan every device")
                            : matches.stream().map(Match::toString).toList());
        };
        return Device.SCHEMA.planned(new IndexedPlanner<>(
                conditions -> conditions.stream()
                        .filter(pushed.apply(conditions)::containsKey)
                        .toList(),
                planner));
    }

    static Seq<Device> in(Udev udev, List<Match> matches) {
        return Seq.<Scan, Device>using(() -> new Scan(udev, matches), Scan::next, _ -> {});
    }

    /** Each run has a context of its own. */
    static Seq<Device> standalone(List<Match> matches) {
        return Seq.<Scan, Device>using(() -> withOwnContext(matches), Scan::next, scan -> scan.udev.close());
    }

    private static Scan withOwnContext(List<Match> matches) {
        return Opening.wrap(Udev.open(), own -> new Scan(own, matches));
    }

    private static List<Object> list(MemorySegment enumerate, Udev udev, List<Match> matches) {
        for (Match match : matches) {
            if (!match.addTo(enumerate, udev)) {
                return List.of();
            }
        }
        int result = SCAN.status(enumerate);
        // A device that vanishes makes the scan say so, but it has gone on and the rest is there.
        if (result != -LibC.ENOENT() && result != -LibC.ENODEV()) {
            CFunction.check(result, "udev_enumerate_scan_devices", "");
        }
        return Entries.names(udev_enumerate_get_list_entry(enumerate));
    }

    private @Nullable Device next() {
        while (syspaths.hasNext()) {
            // Every device that a scan lists has a subsystem, unless it went away while it was being read.
            Optional<Device> device = udev.find(Udev.BY_SYSPATH, syspaths.next())
                    .filter(found -> !found.subsystem().isEmpty());
            if (device.isPresent()) {
                return device.get();
            }
        }
        return null;
    }
}

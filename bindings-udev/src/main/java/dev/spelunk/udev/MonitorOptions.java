package dev.spelunk.udev;

import static java.util.Objects.requireNonNull;

import dev.spelunk.fun.Query;
import dev.spelunk.fun.Seq;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What a {@link Monitor} listens to. Immutable: each method returns a changed copy. Filters are exact, not patterns. */
public final class MonitorOptions {
    private static final MonitorOptions DEFAULTS = new MonitorOptions(null, List.of(), List.of(), 0);

    /** A subsystem, and a devtype unless that is empty. */
    record Kind(String subsystem, String devtype) {}

    final Monitor.@Nullable Origin origin;
    final List<Kind> kinds;
    final List<String> tags;
    final int bufferSize;

    private MonitorOptions(Monitor.@Nullable Origin origin, List<Kind> kinds, List<String> tags, int bufferSize) {
        this.origin = origin;
        this.kinds = kinds;
        this.tags = tags;
        this.bufferSize = bufferSize;
    }

    /** Every event, from the udev daemon if one runs and else from the kernel. */
    public static MonitorOptions defaults() {
        return DEFAULTS;
    }

    /** Insists on one origin. Asking for the daemon where none runs is an error. */
    public MonitorOptions from(Monitor.Origin wanted) {
        return new MonitorOptions(requireNonNull(wanted), kinds, tags, bufferSize);
    }

    /** Only this subsystem, and those of other such calls. */
    public MonitorOptions subsystem(String subsystem) {
        return subsystem(subsystem, "");
    }

    /** Only this type of device in this subsystem, and those of other such calls. */
    public MonitorOptions subsystem(String subsystem, String devtype) {
        return new MonitorOptions(
                origin, with(kinds, new Kind(requireNonNull(subsystem), requireNonNull(devtype))), tags, bufferSize);
    }

    /** Only devices with this tag, or one of other such calls. Tags come from the daemon, so this needs one. */
    public MonitorOptions tag(String tag) {
        return new MonitorOptions(origin, kinds, with(tags, tag), bufferSize);
    }

    /**
     * How many bytes of unread events the kernel keeps: by default 128 MiB, or what a user who is not root may have. If
     * such a user asks for more, opening the monitor fails.
     */
    public MonitorOptions bufferSize(int bytes) {
        if (bytes <= 0) {
            throw new IllegalArgumentException("the buffer's size is not positive: " + bytes);
        }
        return new MonitorOptions(origin, kinds, tags, bytes);
    }

    /** The devices that these filters let through. */
    Seq<Device> select(Query<Device> devices) {
        Query<Device> narrowed = kinds.isEmpty()
                ? devices
                : devices.where(
                        "subsystem in ?", kinds.stream().map(Kind::subsystem).toList());
        return (tags.isEmpty() ? narrowed : narrowed.where("tags in ?", tags)).filter(this::admitsKindOf);
    }

    boolean admitsKindOf(Device device) {
        return kinds.isEmpty()
                || kinds.contains(new Kind(device.subsystem(), ""))
                || kinds.contains(new Kind(device.subsystem(), device.devtype().orElse("")));
    }

    private static <T> List<T> with(List<T> list, T more) {
        return Stream.concat(list.stream(), Stream.of(requireNonNull(more))).toList();
    }
}

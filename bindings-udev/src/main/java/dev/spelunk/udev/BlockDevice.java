package dev.spelunk.udev;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.spelunk.fun.Row;
import dev.spelunk.fun.RowField;
import dev.spelunk.fun.Seq;
import dev.spelunk.fun.internal.query.Schema;
import dev.spelunk.libc.DeviceNumber;
import dev.spelunk.libc.Dir;
import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.Fd;
import dev.spelunk.libc.FileType;
import dev.spelunk.libc.Stat;
import dev.spelunk.libc.WalkOptions;
import dev.spelunk.libc.fs.FsUsage;
import dev.spelunk.libc.fs.Mount;
import dev.spelunk.libc.internal.call.PathBytes;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A disk or a partition, with what {@code lsblk} would say of it. It holds nothing open, so it outlives its
 * {@link Udev} and any thread may use it. Its size and mounts are as they were when it was listed; what else comes from
 * sysfs is read when it is asked for.
 *
 * <p>As a row it has {@code name}, {@code type}, {@code size}, {@code model}, {@code fstype}, {@code label},
 * {@code partlabel}, {@code parents} (the sysnames of what it lies on), {@code mountpoint} (the first),
 * {@code mountpoints} (with {@code [SWAP]} for active swap), {@code use} (the percentage of its file system, read when asked
 * for), {@code readonly}, {@code removable}, and all that its device has.
 */
public final class BlockDevice implements Row {
    private static final List<RowField> OWN = List.of(
            RowField.text("name"),
            RowField.text("type"),
            RowField.number("size"),
            RowField.text("model"),
            RowField.text("fstype"),
            RowField.text("label"),
            RowField.text("partlabel"),
            RowField.text("parents").repeated(),
            RowField.text("mountpoint"),
            RowField.text("mountpoints").repeated(),
            RowField.number("use"),
            RowField.bool("readonly"),
            RowField.bool("removable"));
    private static final List<String> FIELDS = Device.names(OWN);
    static final Schema SCHEMA = Device.schema(OWN);

    private static final String SWAP = "[SWAP]";

    /** sysfs counts in these, whatever the disk's own sectors are. */
    private static final int SECTOR = 512;

    private final Device device;
    private final List<Mount> mounts;
    private final long size;
    private final boolean swap;

    private BlockDevice(Device device, List<Mount> all, Set<DeviceNumber> swaps) {
        this.swap = device.devnum().filter(swaps::contains).isPresent();
        this.device = device;
        // btrfs reports a device number of its own, so the source has to be looked at too.
        this.mounts = all.stream()
                .filter(mount -> device.devnum().equals(Optional.of(mount.device()))
                        || mount.source().equals(device.field("devnode")))
                .sorted(Comparator.comparingInt(mount -> mount.root().getNameCount()))
                .toList();
        this.size = device.attributes().number("size").orElse(0) * SECTOR;
    }

    static Seq<BlockDevice> read(Udev udev) {
        List<Mount> mounts = Mount.all().toList();
        Set<DeviceNumber> swaps = swaps();
        List<Device> devices =
                udev.devices().where("subsystem == 'block' and devnum != null").toList();
        Map<Path, Long> numbers = new HashMap<>();
        devices.forEach(device -> numbers.put(Device.path(device.syspath), rank(device)));
        Comparator<Device> order = Comparator.<Device>comparingLong(device -> isPartition(device)
                        ? numbers.getOrDefault(Device.path(device.syspath).getParent(), rank(device))
                        : rank(device))
                .thenComparingLong(device ->
                        isPartition(device) ? Long.parseLong(device.sysnum().orElse("0")) : -1);
        return Seq.from(devices).sorted(order).map(device -> new BlockDevice(device, mounts, swaps));
    }

    /** The devices that are swapped to. The list has paths, which may be any of a device's names. */
    private static Set<DeviceNumber> swaps() {
        Set<DeviceNumber> numbers = new HashSet<>();
        try (Fd list = Fd.open(Path.of("/proc/swaps"))) {
            for (String line :
                    new String(list.readAllBytes(), ISO_8859_1).lines().toList()) {
                if (line.matches("\\S+\\s+partition\\s.*")) {
                    numberOf(line.split("\\s", 2)[0]).ifPresent(numbers::add);
                }
            }
        } catch (ErrnoException kernelWithoutSwap) {
            return Set.of();
        }
        return numbers;
    }

    private static Optional<DeviceNumber> numberOf(String escapedPath) {
        try {
            return Stat.of(PathBytes.toPath(unescape(escapedPath, "\\\\([0-7]{3})", 8)))
                    .specialDevice();
        } catch (ErrnoException outOfReach) {
            return Optional.empty();
        }
    }

    private static long rank(Device device) {
        return device.devnum()
                .map(number -> (long) number.major() << Integer.SIZE | number.minor())
                .orElse(0L);
    }

    private static boolean isPartition(Device device) {
        return "partition".equals(device.field("devtype"));
    }

    /** The device itself. */
    public Device device() {
        return device;
    }

    /** The name that people know it by: {@code sda1}, or for a mapped device its name in {@code /dev/mapper}. */
    public String name() {
        return attribute("dm/name").orElse(device.sysname());
    }

    /** {@code disk}, {@code part}, {@code loop}, {@code rom}, a level such as {@code raid1}, or {@code lvm}, {@code crypt} and the like. */
    public String type() {
        if (isPartition(device) || device.sysname().startsWith("loop")) {
            return isPartition(device) ? "part" : "loop";
        }
        if (device.sysname().startsWith("dm-")) {
            return attribute("dm/uuid")
                    .filter(uuid -> uuid.contains("-"))
                    .map(uuid -> uuid.split("[-0-9]", 2)[0].toLowerCase(Locale.ROOT))
                    .orElse("dm");
        }
        return attribute("md/level").orElse(device.sysname().matches("sr[0-9]+") ? "rom" : "disk");
    }

    /** The size in bytes. */
    public long size() {
        return size;
    }

    /** A disk's model. */
    public Optional<String> model() {
        // The kernel cuts a SATA disk's model at 16 characters, so udev's is the better one.
        return isPartition(device)
                ? Optional.empty()
                : encoded("ID_MODEL_ENC")
                        .or(() -> device.property("ID_MODEL"))
                        .or(() -> attribute("device/model"))
                        .or(() -> attribute("device/name"));
    }

    /** The sysnames of what it lies on: a partition's disk, or the devices under an LVM, crypt or RAID volume. */
    public List<String> parents() {
        if (isPartition(device)) {
            return device.parent().map(Device::sysname).stream().toList();
        }
        try {
            return Dir.walk(
                            Device.path(device.syspath).resolve("slaves"),
                            WalkOptions.defaults().maxDepth(1))
                    .filter(entry -> entry.type() == FileType.LINK)
                    .map(entry -> entry.name().replace('!', '/'))
                    .sorted(Comparator.naturalOrder())
                    .toList();
        } catch (ErrnoException gone) {
            return List.of();
        }
    }

    /** Where it was mounted when it was read; whole file systems come before bind mounts. */
    public List<Path> mountPoints() {
        return mounts.stream().map(Mount::target).toList();
    }

    @Override
    public @Nullable Object field(String name) {
        return switch (name) {
            case "name" -> name();
            case "type" -> type();
            case "size" -> size;
            case "model" -> model().orElse(null);
            case "fstype" ->
                device.property("ID_FS_TYPE")
                        .orElse(mounts.isEmpty() ? null : mounts.getFirst().type());
            case "label" -> encoded("ID_FS_LABEL_ENC").orElse(null);
            case "partlabel" ->
                encoded("ID_PART_ENTRY_NAME")
                        .or(() -> device.property("PARTNAME"))
                        .orElse(null);
            case "parents" -> parents();
            case "mountpoint" ->
                swap ? SWAP : mounts.isEmpty() ? null : mounts.getFirst().field("target");
            case "mountpoints" ->
                swap
                        ? List.of(SWAP)
                        : mountPoints().stream().map(PathBytes::field).toList();
            case "use" -> percentUsed();
            case "readonly" -> attribute("ro").equals(Optional.of("1"));
            case "removable" ->
                (isPartition(device) ? device.parent().orElse(device) : device)
                        .attributes()
                        .flag("removable")
                        .orElse(false);
            default -> device.field(name);
        };
    }

    @Override
    public List<String> fieldNames() {
        return FIELDS;
    }

    private @Nullable Long percentUsed() {
        try {
            FsUsage usage =
                    mounts.isEmpty() ? null : FsUsage.of(mounts.getFirst().target());
            return usage == null || usage.total() == 0 ? null : Math.round(100.0 * usage.used() / usage.total());
        } catch (ErrnoException outOfReach) {
            return null;
        }
    }

    private Optional<String> attribute(String name) {
        return Optional.ofNullable(device.attributes().field(name))
                .map(value -> value.toString().strip())
                .filter(text -> !text.isEmpty());
    }

    /** udev writes what is not safe in a file's name as {@code \x20}. */
    private Optional<String> encoded(String property) {
        return device.propertyBytes(property)
                .map(bytes -> unescape(new String(bytes.toArray(), ISO_8859_1), "\\\\x(\\p{XDigit}{2})", 16))
                .map(bytes -> new String(bytes, UTF_8).strip());
    }

    private static byte[] unescape(String latin1, String escape, int radix) {
        return Pattern.compile(escape)
                .matcher(latin1)
                .replaceAll(
                        found -> Matcher.quoteReplacement(Character.toString(Integer.parseInt(found.group(1), radix))))
                .getBytes(ISO_8859_1);
    }

    /** The name. */
    @Override
    public String toString() {
        return name();
    }
}

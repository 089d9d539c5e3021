package dev.spelunk.udev;

import static dev.spelunk.udev.raw.LibUdev.*;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.spelunk.fun.Bytes;
import dev.spelunk.fun.Criterion;
import dev.spelunk.fun.Query;
import dev.spelunk.fun.Row;
import dev.spelunk.fun.RowField;
import dev.spelunk.fun.Seq;
import dev.spelunk.fun.internal.query.Schema;
import dev.spelunk.libc.DeviceNumber;
import dev.spelunk.libc.fs.Fs;
import dev.spelunk.libc.internal.call.CFunction;
import dev.spelunk.libc.internal.call.CStrings;
import dev.spelunk.udev.raw.LibUdev;
import java.lang.foreign.MemorySegment;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One device, as it was when it was read. It is immutable and holds nothing open, so it outlives its {@link Udev} and
 * any thread may use it. Its attributes and relatives are read when they are asked for.
 *
 * <p>As a row it has {@code syspath}, {@code devpath}, {@code sysname}, {@code sysnum}, {@code subsystem},
 * {@code devtype}, {@code devnode}, {@code devnum}, {@code driver}, {@code initialized}, {@code tags}, {@code links}
 * and {@code properties}; and, when named, each property ({@code ID_BUS}), each attribute ({@code attr.size}), and the
 * syspaths {@code parent} and {@code ancestors}.
 */
public final class Device implements Row {
    // Unlike the other getters these return no pointer, so the raw layer would link a new shape of call for each.
    private static final CFunction DEVNUM = CFunction.of(LibUdev.class, "udev_device_get_devnum");
    private static final CFunction IS_INITIALIZED = CFunction.of(LibUdev.class, "udev_device_get_is_initialized");

    static final String ATTRIBUTE = "attr.";
    private static final List<RowField> SHOWN = List.of(
            RowField.text("syspath"),
            RowField.text("devpath"),
            RowField.text("sysname"),
            RowField.text("sysnum"),
            RowField.text("subsystem"),
            RowField.text("devtype"),
            RowField.text("devnode"),
            RowField.text("devnum"),
            RowField.text("driver"),
            RowField.bool("initialized"),
            RowField.text("tags").repeated(),
            RowField.text("links").repeated(),
            RowField.any("properties"));
    static final List<String> FIELDS = names(List.of());
    static final Schema SCHEMA = schema(List.of());

    private static final CFunction PROPERTIES = CFunction.of(LibUdev.class, "udev_device_get_properties_list_entry");

    // Each piece of text is a String, or Bytes where it is not UTF-8.
    final Object syspath;
    final Map<String, Object> properties;
    private final Object devpath;
    private final Object sysname;
    private final @Nullable Object sysnum;
    private final @Nullable Object subsystem;
    private final @Nullable Object devtype;
    private final @Nullable Object devnode;
    private final @Nullable Object driver;
    private final long devnum;
    private final boolean initialized;
    private final List<Object> tags;
    private final List<Object> links;

    private Device(MemorySegment device) {

        syspath = requireNonNull(CStrings.field(udev_device_get_syspath(device)));
        devpath = requireNonNull(CStrings.field(udev_device_get_devpath(device)));
        sysname = requireNonNullElse(CStrings.field(udev_device_get_sysname(device)), "");
        sysnum = CStrings.field(udev_device_get_sysnum(device));
        subsystem = CStrings.field(udev_device_get_subsystem(device));
        devtype = CStrings.field(udev_device_get_devtype(device));
        devnode = CStrings.field(udev_device_get_devnode(device));
        driver = CStrings.field(udev_device_get_driver(device));
        devnum = DEVNUM.call(device);
        initialized = IS_INITIALIZED.status(device) > 0;
        // In an event, libudev 252 also finds a tag with no name.
        tags = Entries.names(udev_device_get_tags_list_entry(device)).stream()
                .filter(tag -> !tag.equals(""))
                .toList();
        links = Entries.names(udev_device_get_devlinks_list_entry(device));
        // Last, as udevadm has it, since the getters above can change them. Every device has some, so NULL is a
        // failure.
        properties = Entries.values(PROPERTIES.pointer(device));
    }

    static Device copy(MemorySegment device) {
        return new Device(device);
    }

    /** Its directory, such as {@code /sys/devices/virtual/mem/null}. */
    public String syspath() {
        return syspath.toString();
    }

    /** The syspath without {@code /sys}. */
    public String devpath() {
        return devpath.toString();
    }

    /** The kernel's name for it, such as {@code sda1}. */
    public String sysname() {
        return sysname.toString();
    }

    /** The digits that end its name, such as {@code 1}. */
    public Optional<String> sysnum() {
        return text(sysnum);
    }

    /** Such as {@code block}. Empty text for the few that only group others, which are met only as ancestors. */
    public String subsystem() {
        return text(subsystem).orElse("");
    }

    /** Its kind within the subsystem, such as {@code partition}. */
    public Optional<String> devtype() {
        return text(devtype);
    }

    /** Its device file, such as {@code /dev/sda1}. In a container that file may be missing. */
    public Optional<Path> devnode() {
        return Optional.ofNullable(devnode).map(Device::path);
    }

    /** The number of its device file. */
    public Optional<DeviceNumber> devnum() {
        return devnum == 0 ? Optional.empty() : Optional.of(DeviceNumber.of(devnum));
    }

    /** The driver that is bound to it. */
    public Optional<String> driver() {
        return text(driver);
    }

    /** Whether the udev daemon has dealt with it. Without a daemon, that is never. */
    public boolean isInitialized() {
        return initialized;
    }

    /** The properties, from the kernel and from udev's rules, as text. */
    public Map<String, String> properties() {
        return Entries.asText(properties);
    }

    /** One property as text. */
    public Optional<String> property(String name) {
        return text(properties.get(requireNonNull(name)));
    }

    /** The exact bytes of one property. */
    public Optional<Bytes> propertyBytes(String name) {
        return Optional.ofNullable(properties.get(requireNonNull(name))).map(Entries::asBytes);
    }

    /** The tags that udev's rules gave it. */
    public List<String> tags() {
        return tags.stream().map(Object::toString).toList();
    }

    /** The links to its device file, such as those in {@code /dev/disk/by-id}. */
    public List<Path> links() {
        return links.stream().map(Device::path).toList();
    }

    /** The files in its directory, which are read and written live. */
    public DeviceAttributes attributes() {
        return new DeviceAttributes(path(syspath));
    }

    /** The device above it, if that is still there. */
    public Optional<Device> parent() {
        // By path, not by udev_device_get_parent, which needs this device to exist still.
        try (Udev udev = Udev.open()) {
            for (Path above = path(syspath).getParent();
                    above != null && above.getNameCount() > 2;
                    above = above.getParent()) {
                Optional<Device> found = udev.find(Udev.BY_SYSPATH, above);
                if (found.isPresent()) {
                    return found;
                }
            }
            return Optional.empty();
        }
    }

    /** Its parent, and that one's, up to the top. */
    public Query<Device> ancestors() {
        return SCHEMA.query(Seq.<AtomicReference<Device>, Device>using(
                () -> new AtomicReference<>(this),
                at -> {
                    Optional<Device> parent = requireNonNull(at.get()).parent();
                    parent.ifPresent(at::set);
                    return parent.orElse(null);
                },
                _ -> {}));
    }

    /** The nearest ancestor in a subsystem. */
    public Optional<Device> ancestor(String subsystem) {
        return ancestors().where("subsystem == ?", requireNonNull(subsystem)).first();
    }

    /** The nearest ancestor in a subsystem and of a type, such as {@code ("usb", "usb_device")}. */
    public Optional<Device> ancestor(String subsystem, String devtype) {
        return ancestors()
                .where("subsystem == ? and devtype == ?", requireNonNull(subsystem), requireNonNull(devtype))
                .first();
    }

    /** The devices whose parent it is. */
    public Query<Device> children() {
        return related(
                "parent", other -> other.parent().filter(this::isSameDevice).isPresent());
    }

    /** All devices below it, each after its parent. */
    public Query<Device> descendants() {
        return related("ancestors", other -> other.isBelow(this));
    }

    private Query<Device> related(String field, Predicate<Device> test) {
        return Scan.query(
                List.of(new Criterion.Test(field, Criterion.Relation.EQUAL, syspath)),
                matches -> Scan.standalone(matches).filter(test));
    }

    boolean hasPropertiesOf(Device other, Predicate<String> ignored) {
        return Stream.concat(properties.keySet().stream(), other.properties.keySet().stream())
                .allMatch(name -> ignored.test(name) || Objects.equals(comparable(name), other.comparable(name)));
    }

    // libudev joins these three from hash sets, in an order that can change from one reading to the next.
    private @Nullable Object comparable(String property) {
        Object value = properties.get(property);
        return value == null
                ? null
                : switch (property) {
                    case "DEVLINKS" -> Set.copyOf(links);
                    case "TAGS", "CURRENT_TAGS" ->
                        Set.copyOf(List.of(value.toString().split(":", -1)));
                    default -> value;
                };
    }

    private boolean isSameDevice(Device other) {
        return syspath.equals(other.syspath);
    }

    private boolean isBelow(Device other) {
        return !isSameDevice(other) && path(syspath).startsWith(path(other.syspath));
    }

    /** Whether it is a whole USB device, as opposed to one of its interfaces. */
    public boolean isUsbDevice() {
        return "usb".equals(subsystem) && "usb_device".equals(devtype);
    }

    /** Whether it is a disk or a partition, real or not. */
    public boolean isBlockDevice() {
        return "block".equals(subsystem);
    }

    /** Whether it is a whole disk with hardware behind it, or a virtual machine's; not a loop, RAID or mapped device. */
    public boolean isPhysicalDisk() {
        // An NVMe namespace that can have several paths is filed as virtual, and each path as a hidden disk.
        boolean virtual =
                devpath().startsWith("/devices/virtual/") && !devpath().startsWith("/devices/virtual/nvme-subsystem/");
        return isBlockDevice()
                && "disk".equals(devtype)
                && !virtual
                && !attributes().flag("hidden").orElse(false);
    }

    /** Whether it is a graphics card that a driver has brought up, and that can be opened; not a connector or a render node. */
    public boolean isActiveDrmCard() {
        return "drm".equals(subsystem) && devnode != null && sysname().matches("card[0-9]+");
    }

    /** Whether it is an input device that can be opened, such as {@code /dev/input/event3}. */
    public boolean isInputDevice() {
        return "input".equals(subsystem) && devnode != null;
    }

    @Override
    public @Nullable Object field(String name) {
        return switch (name) {
            case "syspath" -> syspath;
            case "devpath" -> devpath;
            case "sysname" -> sysname;
            case "sysnum" -> sysnum;
            case "subsystem" -> subsystem;
            case "devtype" -> devtype;
            case "devnode" -> devnode;
            case "devnum" -> devnum().map(DeviceNumber::toString).orElse(null);
            case "driver" -> driver;
            case "initialized" -> initialized;
            case "tags" -> tags;
            case "links" -> links;
            case "properties" -> properties;
            case "parent" -> parent().map(above -> above.syspath).orElse(null);
            case "ancestors" -> ancestors().map(above -> above.syspath).toList();
            default ->
                name.startsWith(ATTRIBUTE)
                        ? attributes().field(name.substring(ATTRIBUTE.length()))
                        : properties.get(name);
        };
    }

    /** The names of the fields of a row that has its own before those of a device. */
    static List<String> names(List<RowField> own) {
        return Stream.concat(own.stream(), SHOWN.stream()).map(RowField::name).toList();
    }

    static Schema schema(List<RowField> own) {
        List<RowField> unshown = List.of(
                RowField.any("attr"),
                RowField.any("parent"),
                RowField.any("ancestors").repeated());
        return Schema.open(Stream.of(own, SHOWN, unshown).flatMap(List::stream).toList());
    }

    @Override
    public List<String> fieldNames() {
        return FIELDS;
    }

    private static Optional<String> text(@Nullable Object value) {
        return Optional.ofNullable(value).map(Object::toString);
    }

    static Path path(Object value) {
        return Fs.path(Entries.asBytes(value));
    }

    /** Devices are equal when their syspaths and properties are, in whatever order those list links and tags. */
    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Device device && isSameDevice(device) && hasPropertiesOf(device, _ -> false);
    }

    @Override
    public int hashCode() {
        return syspath.hashCode();
    }

    /** The syspath. */
    @Override
    public String toString() {
        return syspath();
    }
}

package dev.spelunk.evdev;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.spelunk.fun.Query;
import dev.spelunk.fun.Row;
import dev.spelunk.fun.RowField;
import dev.spelunk.fun.RowFields;
import dev.spelunk.fun.Seq;
import dev.spelunk.libc.Dir;
import dev.spelunk.libc.DirEntry;
import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.Fd;
import dev.spelunk.libc.WalkOptions;
import dev.spelunk.libc.raw.LibC;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.BitSet;
import java.util.Comparator;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * An input device as sysfs lists it. It is immutable and holds nothing open. As a row it has {@code path},
 * {@code name}, {@code kinds} (repeated), {@code bus}, {@code vendor} and {@code product} (hexadecimal text),
 * {@code phys}, {@code uniq} and {@code readable}.
 */
public final class InputNode implements Row {
    private static final RowFields<InputNode> FIELDS = new RowFields<InputNode>()
            .with(RowField.text("path"), InputNode::path)
            .with(RowField.text("name"), InputNode::name)
            .with(RowField.oneOf("kinds", DeviceKind.class).repeated(), InputNode::kinds)
            .with(
                    RowField.text("bus"),
                    node -> HexFormat.of().toHexDigits((short) node.ids().bus()))
            .with(
                    RowField.text("vendor"),
                    node -> HexFormat.of().toHexDigits((short) node.ids().vendor()))
            .with(
                    RowField.text("product"),
                    node -> HexFormat.of().toHexDigits((short) node.ids().product()))
            .with(RowField.text("phys"), node -> node.description.physicalPath())
            .with(RowField.text("uniq"), node -> node.description.uniqueId())
            .with(RowField.bool("readable"), InputNode::isReadable);
    private static final Path CLASS = Path.of("/sys/class/input");
    private static final String PREFIX = "event";

    private final Path path;
    private final DeviceDescription description;

    InputNode(Path path, DeviceDescription description) {
        this.path = path;
        this.description = description;
    }

    static Query<InputNode> all() {
        Seq<InputNode> nodes = Seq.of(CLASS)
                .filter(Files::isDirectory)
                .flatMap(folder -> Dir.walk(folder, WalkOptions.defaults().maxDepth(1)))
                .map(DirEntry::name)
                .filter(name -> name.matches(PREFIX + "[0-9]{1,9}"))
                .sorted(Comparator.comparingInt(name -> Integer.parseInt(name.substring(PREFIX.length()))))
                .flatMap(InputNode::read);
        return query(nodes);
    }

    static Query<InputNode> query(Seq<InputNode> nodes) {
        return Query.of(nodes, FIELDS);
    }

    private static List<InputNode> read(String name) {
        Path device = CLASS.resolve(name).resolve("device");
        DeviceDescription.Parts parts = new DeviceDescription.Parts();
        parts.name = text(device, "name");
        parts.physicalPath = text(device, "phys");
        parts.uniqueId = text(device, "uniq");
        parts.ids = new DeviceIds(
                id(device, "bustype"), id(device, "vendor"), id(device, "product"), id(device, "version"));
        parts.properties.or(bits(device, "properties"));
        for (int type : List.of(Codes.EV_KEY, Codes.EV_REL, Codes.EV_ABS)) {
            bits(
                            device,
                            "capabilities/"
                                    + Names.type(type).substring("EV_".length()).toLowerCase(Locale.ROOT))
                    .stream()
                    .forEach(code -> parts.enable(type, code));
        }
        return Files.exists(device)
                ? List.of(new InputNode(Path.of("/dev/input", name), new DeviceDescription(parts)))
                : List.of();
    }

    private static int id(Path device, String name) {
        return Integer.parseInt("0" + text(device, "id/" + name), 16);
    }

    /** sysfs has them as words in hexadecimal, the highest first. */
    private static BitSet bits(Path device, String name) {
        return BitSet.valueOf(List.of(text(device, name).split(" ", -1)).reversed().stream()
                .mapToLong(word -> Long.parseUnsignedLong("0" + word, 16))
                .toArray());
    }

    private static String text(Path device, String name) {
        try (Fd fd = Fd.open(device.resolve(name))) {
            return new String(fd.readAllBytes(), UTF_8).replaceFirst("\n$", "");
        } catch (ErrnoException failure) {
            if (failure.errno() != LibC.ENOENT() && failure.errno() != LibC.ENODEV()) {
                throw failure;
            }
            return "";
        }
    }

    /** The node to give to {@link InputDevice#open}. */
    public Path path() {
        return path;
    }

    /** The device's name. */
    public String name() {
        return description.name();
    }

    /** Its bus, vendor, product and version. */
    public DeviceIds ids() {
        return description.ids();
    }

    /** What it looks like. */
    public Set<DeviceKind> kinds() {
        return description.kinds();
    }

    /** Whether this user may open it now. */
    public boolean isReadable() {
        return Files.isReadable(path);
    }

    @Override
    public @Nullable Object field(String name) {
        return FIELDS.get(this, name);
    }

    @Override
    public List<String> fieldNames() {
        return FIELDS.names();
    }

    @Override
    public String toString() {
        return path + " " + name();
    }
}

package dev.spelunk.screen.internal.drm;

import static dev.spelunk.screen.raw.LibDrm.*;
import static java.lang.foreign.ValueLayout.JAVA_INT;
import static java.lang.foreign.ValueLayout.JAVA_LONG;

import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.Fd;
import dev.spelunk.libc.OpenFlag;
import dev.spelunk.libc.bind.NativeHandle;
import dev.spelunk.libc.bind.NativeLibrary;
import dev.spelunk.libc.bind.NativeText;
import dev.spelunk.libc.raw.LibC;
import dev.spelunk.screen.internal.display.Nodes;
import dev.spelunk.screen.internal.display.Port;
import dev.spelunk.screen.raw.LibDrm;
import dev.spelunk.screen.raw._drmModeConnector;
import dev.spelunk.screen.raw._drmModeEncoder;
import dev.spelunk.screen.raw._drmModeObjectProperties;
import dev.spelunk.screen.raw._drmModeProperty;
import dev.spelunk.screen.raw._drmModeRes;
import dev.spelunk.screen.raw._drmVersion;
import dev.spelunk.screen.raw.drm_mode_property_enum;
import java.lang.foreign.Arena;
import java.lang.foreign.MemoryLayout;
import java.lang.foreign.MemorySegment;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/** An open DRM device, and the calls that ask what it has. */
public final class Card implements AutoCloseable {
    private static final NativeLibrary LIBDRM = NativeLibrary.of("libdrm.so.2", "libdrm2");

    final Path node;
    final Fd fd;

    /** The ids of the parts of a card. */
    record Resources(List<Integer> connectors, List<Integer> crtcs) {}

    /** A property of one object, with the name of its value if it is an enumeration. */
    record Property(int id, long value, String valueName) {}

    private Card(Path node, Fd fd) {
        this.node = node;
        this.fd = fd;
    }

    public static Card open(Path node) {
        Fd fd = Nodes.open(node, OpenFlag.READ, OpenFlag.WRITE, OpenFlag.NON_BLOCKING);
        return NativeHandle.wrap(fd, _ -> {
            LIBDRM.load();
            return new Card(node, fd);
        });
    }

    String driver() {
        return read(
                        LibDrm::drmGetVersion,
                        _drmVersion.sizeof(),
                        LibDrm::drmFreeVersion,
                        version -> NativeText.text(_drmVersion.name(version)).orElse(""))
                .orElse("");
    }

    static boolean libraryHas(String function) {
        return LIBDRM.has(function);
    }

    /** Whether it can show a dumb buffer. The card of a GPU without a display controller cannot. */
    public boolean canShow() {
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment answer = arena.allocate(JAVA_LONG);
            if (fd.withNumber(card -> drmGetCap(card, DRM_CAP_DUMB_BUFFER(), answer)) != 0
                    || answer.get(JAVA_LONG, 0) == 0) {
                return false;
            }
        }
        return resources()
                .filter(found -> !found.crtcs.isEmpty() && !found.connectors.isEmpty())
                .isPresent();
    }

    /** The connectors that can lead to a monitor. */
    public List<Port> ports() {
        return connectors().stream().map(Connector::port).toList();
    }

    List<Connector> connectors() {
        List<Connector> found = new ArrayList<>();
        for (int id : requireResources().connectors) {
            read(
                            card -> drmModeGetConnector(card, id),
                            _drmModeConnector.sizeof(),
                            LibDrm::drmModeFreeConnector,
                            connector -> Connector.of(this, connector))
                    .filter(connector -> connector.type() != DRM_MODE_CONNECTOR_WRITEBACK())
                    .ifPresent(found::add);
        }
        return found;
    }

    private Optional<Resources> resources() {
        return read(
                LibDrm::drmModeGetResources,
                _drmModeRes.sizeof(),
                LibDrm::drmModeFreeResources,
                all -> new Resources(
                        ids(_drmModeRes.connectors(all), _drmModeRes.count_connectors(all)),
                        ids(_drmModeRes.crtcs(all), _drmModeRes.count_crtcs(all))));
    }

    Resources requireResources() {
        return resources().orElseThrow(() -> new ErrnoException("drmModeGetResources", node.toString(), LibC.ENODEV()));
    }

    /** The CRTC that feeds an encoder now, or 0. */
    int crtcOf(int encoder) {
        return encoder(encoder, _drmModeEncoder::crtc_id);
    }

    /** A bit for each CRTC that can feed an encoder. */
    int possibleCrtcs(int encoder) {
        return encoder(encoder, _drmModeEncoder::possible_crtcs);
    }

    private int encoder(int id, Function<MemorySegment, Integer> field) {
        return read(card -> drmModeGetEncoder(card, id), _drmModeEncoder.sizeof(), LibDrm::drmModeFreeEncoder, field)
                .orElse(0);
    }

    Map<String, Property> properties(int object, int type) {
        return read(
                        card -> drmModeObjectGetProperties(card, object, type),
                        _drmModeObjectProperties.sizeof(),
                        LibDrm::drmModeFreeObjectProperties,
                        this::byName)
                .orElse(Map.of());
    }

    private Map<String, Property> byName(MemorySegment all) {
        List<Integer> ids = ids(_drmModeObjectProperties.props(all), _drmModeObjectProperties.count_props(all));
        MemorySegment values = _drmModeObjectProperties.prop_values(all).reinterpret((long) ids.size() * Long.BYTES);
        Map<String, Property> named = new HashMap<>();
        for (int i = 0; i < ids.size(); i++) {
            int id = ids.get(i);
            long value = values.getAtIndex(JAVA_LONG, i);
            read(
                            card -> drmModeGetProperty(card, id),
                            _drmModeProperty.sizeof(),
                            LibDrm::drmModeFreeProperty,
                            property -> Map.entry(
                                    _drmModeProperty.name(property).getString(0),
                                    new Property(id, value, nameOf(value, property))))
                    .ifPresent(entry -> named.put(entry.getKey(), entry.getValue()));
        }
        return named;
    }

    private static String nameOf(long value, MemorySegment property) {
        for (MemorySegment choice : structs(
                _drmModeProperty.enums(property),
                _drmModeProperty.count_enums(property),
                drm_mode_property_enum.layout())) {
            if (drm_mode_property_enum.value(choice) == value) {
                return drm_mode_property_enum.name(choice).getString(0);
            }
        }
        return "";
    }

    /** Copies what is wanted out of a struct that libdrm allocates, and frees that. It is empty if the object is gone. */
    <T> Optional<T> read(
            IntFunction<MemorySegment> get, long size, Consumer<MemorySegment> free, Function<MemorySegment, T> copy) {
        MemorySegment struct = fd.withNumber(get);
        if (struct.address() == 0) {
            return Optional.empty();
        }
        try {
            return Optional.of(copy.apply(struct.reinterpret(size)));
        } finally {
            free.accept(struct);
        }
    }

    static List<Integer> ids(MemorySegment array, int count) {
        return IntStream.of(array.reinterpret((long) count * Integer.BYTES).toArray(JAVA_INT))
                .boxed()
                .toList();
    }

    static List<MemorySegment> structs(MemorySegment array, int count, MemoryLayout layout) {
        return array.reinterpret(count * layout.byteSize()).elements(layout).toList();
    }

    /** Calls a function that returns a negative errno. */
    void call(String name, IntFunction<Integer> function) {
        check(name, fd.withNumber(function));
    }

    void check(String name, int result) {
        if (result < 0) {
            throw new ErrnoException(name, node.toString(), -result);
        }
    }

    @Override
    public void close() {
        fd.close();
    }
}

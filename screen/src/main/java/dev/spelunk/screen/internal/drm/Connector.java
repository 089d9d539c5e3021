package dev.spelunk.screen.internal.drm;

import static dev.spelunk.screen.raw.LibDrm.*;
import static java.lang.foreign.ValueLayout.JAVA_INT;

import dev.spelunk.libc.bind.NativeText;
import dev.spelunk.screen.ScreenMode;
import dev.spelunk.screen.internal.display.Port;
import dev.spelunk.screen.internal.picture.Rotation;
import dev.spelunk.screen.raw._drmModeConnector;
import dev.spelunk.screen.raw._drmModeModeInfo;
import java.lang.foreign.MemorySegment;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A connector as the kernel last saw it.
 *
 * @param encoder the one in use, or 0
 * @param timings a {@code drmModeModeInfo} for each mode of the port
 */
record Connector(int id, int type, int encoder, List<Integer> encoders, Port port, List<MemorySegment> timings) {
    private static final Map<Integer, String> TYPES = Map.ofEntries(
            Map.entry(DRM_MODE_CONNECTOR_VGA(), "VGA"),
            Map.entry(DRM_MODE_CONNECTOR_DVII(), "DVI-I"),
            Map.entry(DRM_MODE_CONNECTOR_DVID(), "DVI-D"),
            Map.entry(DRM_MODE_CONNECTOR_DVIA(), "DVI-A"),
            Map.entry(DRM_MODE_CONNECTOR_Composite(), "Composite"),
            Map.entry(DRM_MODE_CONNECTOR_SVIDEO(), "SVIDEO"),
            Map.entry(DRM_MODE_CONNECTOR_LVDS(), "LVDS"),
            Map.entry(DRM_MODE_CONNECTOR_Component(), "Component"),
            Map.entry(DRM_MODE_CONNECTOR_9PinDIN(), "DIN"),
            Map.entry(DRM_MODE_CONNECTOR_DisplayPort(), "DP"),
            Map.entry(DRM_MODE_CONNECTOR_HDMIA(), "HDMI-A"),
            Map.entry(DRM_MODE_CONNECTOR_HDMIB(), "HDMI-B"),
            Map.entry(DRM_MODE_CONNECTOR_TV(), "TV"),
            Map.entry(DRM_MODE_CONNECTOR_eDP(), "eDP"),
            Map.entry(DRM_MODE_CONNECTOR_VIRTUAL(), "Virtual"),
            Map.entry(DRM_MODE_CONNECTOR_DSI(), "DSI"),
            Map.entry(DRM_MODE_CONNECTOR_DPI(), "DPI"),
            Map.entry(DRM_MODE_CONNECTOR_SPI(), "SPI"));

    static Connector of(Card card, MemorySegment connector) {
        int id = _drmModeConnector.connector_id(connector);
        int type = _drmModeConnector.connector_type(connector);
        // A connector that cannot sense a monitor counts as connected if it has modes, as for the kernel's console.
        int count = _drmModeConnector.connection(connector) == DRM_MODE_DISCONNECTED()
                ? 0
                : _drmModeConnector.count_modes(connector);
        List<MemorySegment> timings =
                Card.structs(_drmModeConnector.modes(connector), count, _drmModeModeInfo.layout()).stream()
                        .sorted(Comparator.comparing(
                                timing -> (_drmModeModeInfo.type(timing) & DRM_MODE_TYPE_PREFERRED()) == 0))
                        .map(timing -> MemorySegment.ofArray(timing.toArray(JAVA_INT)))
                        .toList();
        Port port = new Port(
                card.node,
                typeName(type) + "-" + _drmModeConnector.connector_type_id(connector),
                card.driver(),
                timings.stream().map(Connector::mode).toList(),
                _drmModeConnector.mmWidth(connector),
                _drmModeConnector.mmHeight(connector),
                rotation(card.properties(id, DRM_MODE_OBJECT_CONNECTOR()).get("panel orientation")));
        List<Integer> encoders =
                Card.ids(_drmModeConnector.encoders(connector), _drmModeConnector.count_encoders(connector));
        return new Connector(id, type, _drmModeConnector.encoder_id(connector), encoders, port, timings);
    }

    private static String typeName(int type) {
        return Card.libraryHas("drmModeGetConnectorTypeName") && !TYPES.containsKey(type)
                ? NativeText.text(drmModeGetConnectorTypeName(type)).orElse("Unknown")
                : TYPES.getOrDefault(type, "Unknown");
    }

    private static ScreenMode mode(MemorySegment timing) {
        int flags = _drmModeModeInfo.flags(timing);
        double pixels = (double) Short.toUnsignedInt(_drmModeModeInfo.htotal(timing))
                * Short.toUnsignedInt(_drmModeModeInfo.vtotal(timing))
                * Math.max(1, _drmModeModeInfo.vscan(timing))
                * ((flags & DRM_MODE_FLAG_DBLSCAN()) != 0 ? 2 : 1)
                / ((flags & DRM_MODE_FLAG_INTERLACE()) != 0 ? 2 : 1);
        return new ScreenMode(
                _drmModeModeInfo.hdisplay(timing),
                _drmModeModeInfo.vdisplay(timing),
                pixels == 0 ? 0 : _drmModeModeInfo.clock(timing) * 1000.0 / pixels);
    }

    private static Rotation rotation(Card.@Nullable Property orientation) {
        return switch (orientation == null ? "" : orientation.valueName()) {
            case "Right Side Up" -> Rotation.QUARTER;
            case "Upside Down" -> Rotation.HALF;
            case "Left Side Up" -> Rotation.THREE_QUARTERS;
            default -> Rotation.NONE;
        };
    }
}

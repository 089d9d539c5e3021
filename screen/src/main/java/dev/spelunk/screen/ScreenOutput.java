package dev.spelunk.screen;

import dev.spelunk.fun.Row;
import dev.spelunk.fun.RowField;
import dev.spelunk.fun.RowFields;
import dev.spelunk.screen.internal.display.Port;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A connector of a graphics card, or a framebuffer device, as it was when it was listed. It is immutable and holds
 * nothing open. As a row it has {@code name}, {@code card}, {@code connector}, {@code driver}, {@code connected},
 * {@code width} and {@code height} (of the preferred mode), {@code modes} (repeated), {@code width_mm},
 * {@code height_mm} and {@code rotation}.
 */
public final class ScreenOutput implements Row {
    static final RowFields<ScreenOutput> FIELDS = new RowFields<ScreenOutput>()
            .with(RowField.text("name"), ScreenOutput::name)
            .with(RowField.text("card"), ScreenOutput::card)
            .with(RowField.text("connector"), ScreenOutput::connector)
            .with(RowField.text("driver"), ScreenOutput::driver)
            .with(RowField.bool("connected"), ScreenOutput::isConnected)
            .with(RowField.number("width"), output -> output.preferred().map(ScreenMode::width))
            .with(RowField.number("height"), output -> output.preferred().map(ScreenMode::height))
            .with(
                    RowField.text("modes").repeated(),
                    output -> output.modes().stream().map(ScreenMode::toString).toList())
            .with(RowField.number("width_mm"), ScreenOutput::widthMillimetres)
            .with(RowField.number("height_mm"), ScreenOutput::heightMillimetres)
            .with(RowField.number("rotation"), ScreenOutput::rotation);

    private final Port port;

    ScreenOutput(Port port) {
        this.port = port;
    }

    /** The name to give to {@link ScreenOptions#output}, such as {@code card1-HDMI-A-1} or {@code fb0}. */
    public String name() {
        return port.name();
    }

    /** The device node, such as {@code /dev/dri/card1} or {@code /dev/fb0}. */
    public Path card() {
        return port.node();
    }

    /** The kernel's name for the connector, such as {@code HDMI-A-1}. A framebuffer device has none. */
    public Optional<String> connector() {
        return Optional.ofNullable(port.connector());
    }

    /** The kernel's driver for the device. */
    public String driver() {
        return port.driver();
    }

    /** Whether a monitor or panel is there. */
    public boolean isConnected() {
        return port.isConnected();
    }

    /** The modes, with the preferred one first. There are none if nothing is connected. */
    public List<ScreenMode> modes() {
        return port.modes();
    }

    private Optional<ScreenMode> preferred() {
        return modes().stream().findFirst();
    }

    /** The width of the panel, if it tells. */
    public Optional<Integer> widthMillimetres() {
        return Optional.of(port.widthMillimetres()).filter(size -> size > 0);
    }

    /** The height of the panel, if it tells. */
    public Optional<Integer> heightMillimetres() {
        return Optional.of(port.heightMillimetres()).filter(size -> size > 0);
    }

    /** The degrees by which a picture has to be turned clockwise to stand upright, by the {@code panel orientation}. */
    public int rotation() {
        return port.rotation().degrees();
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
    public boolean equals(@Nullable Object other) {
        return other instanceof ScreenOutput output && port.equals(output.port);
    }

    @Override
    public int hashCode() {
        return port.hashCode();
    }

    @Override
    public String toString() {
        return name();
    }
}

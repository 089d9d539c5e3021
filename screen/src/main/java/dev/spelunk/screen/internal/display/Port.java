package dev.spelunk.screen.internal.display;

import dev.spelunk.fun.Seq;
import dev.spelunk.screen.ScreenMode;
import dev.spelunk.screen.internal.picture.Rotation;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * An output as it is listed.
 *
 * @param connector null for a framebuffer device
 * @param modes the preferred one first; none if nothing is connected
 */
public record Port(
        Path node,
        @Nullable String connector,
        String driver,
        List<ScreenMode> modes,
        int widthMillimetres,
        int heightMillimetres,
        Rotation rotation) {
    public String name() {
        return node.getFileName() + (connector == null ? "" : "-" + connector);
    }

    public boolean isConnected() {
        return !modes.isEmpty();
    }

    /** The index of the first mode that fits. A wanted rate of 0 stands for any. */
    public int indexOf(ScreenMode wanted) {
        for (int i = 0; i < modes.size(); i++) {
            ScreenMode mode = modes.get(i);
            if (wanted.equals(mode) || wanted.equals(new ScreenMode(mode.width(), mode.height(), 0))) {
                return i;
            }
        }
        return -1;
    }

    public void requireMode(@Nullable ScreenMode wanted) {
        if (wanted != null && indexOf(wanted) < 0) {
            throw new IllegalArgumentException(name() + " has no mode " + wanted + "; its modes are "
                    + Seq.from(modes).distinct().join(", "));
        }
    }
}

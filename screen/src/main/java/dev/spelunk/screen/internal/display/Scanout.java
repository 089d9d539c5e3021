package dev.spelunk.screen.internal.display;

import dev.spelunk.screen.ScreenMode;
import dev.spelunk.screen.internal.picture.Buffer;
import dev.spelunk.screen.internal.picture.Rotation;
import java.util.List;

/**
 * How a display is set up for the monitor that it has now.
 *
 * @param rotation how the panel is mounted
 * @param buffers shown in turn
 */
public record Scanout(ScreenMode mode, Rotation rotation, List<Buffer> buffers) {}

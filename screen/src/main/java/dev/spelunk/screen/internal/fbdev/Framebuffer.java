package dev.spelunk.screen.internal.fbdev;

import static dev.spelunk.screen.raw.kernel.Kernel.*;
import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.Fd;
import dev.spelunk.libc.OpenFlag;
import dev.spelunk.libc.bind.NativeHandle;
import dev.spelunk.libc.fs.Mapping;
import dev.spelunk.libc.raw.LibC;
import dev.spelunk.libc.system.Machine;
import dev.spelunk.pixman.Box;
import dev.spelunk.pixman.PixelFormat;
import dev.spelunk.screen.ScreenMode;
import dev.spelunk.screen.internal.display.Display;
import dev.spelunk.screen.internal.display.Nodes;
import dev.spelunk.screen.internal.display.Port;
import dev.spelunk.screen.internal.display.Scanout;
import dev.spelunk.screen.internal.picture.Buffer;
import dev.spelunk.screen.internal.picture.Rotation;
import dev.spelunk.screen.raw.kernel.fb_fix_screeninfo;
import dev.spelunk.screen.raw.kernel.fb_var_screeninfo;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A framebuffer device, in the mode that it has. There is one buffer, and it is always on show. */
public final class Framebuffer implements Display {
    private final Path node;
    private final Fd fd;
    private final MemorySegment variable = fb_var_screeninfo.allocate(Arena.ofAuto());
    private final MemorySegment fixed = fb_fix_screeninfo.allocate(Arena.ofAuto());
    private @Nullable Mapping mapping;
    private @Nullable Buffer buffer;

    private Framebuffer(Path node, Fd fd) {
        this.node = node;
        this.fd = fd;
    }

    public static Framebuffer open(Path node) {
        return NativeHandle.wrap(Nodes.open(node, OpenFlag.READ, OpenFlag.WRITE), fd -> new Framebuffer(node, fd));
    }

    public Port port() {
        fd.ioctl(FBIOGET_VSCREENINFO(), variable);
        fd.ioctl(FBIOGET_FSCREENINFO(), fixed);
        int width = fb_var_screeninfo.xres(variable);
        int height = fb_var_screeninfo.yres(variable);
        String driver = new String(fb_fix_screeninfo.id(fixed).toArray(JAVA_BYTE), UTF_8).split("\0", 2)[0];
        return new Port(
                node,
                null,
                driver,
                width > 0 && height > 0 ? List.of(new ScreenMode(width, height, hertz())) : List.of(),
                fb_var_screeninfo.width(variable),
                fb_var_screeninfo.height(variable),
                Rotation.NONE);
    }

    private double hertz() {
        double columns = (double) fb_var_screeninfo.xres(variable)
                + fb_var_screeninfo.left_margin(variable)
                + fb_var_screeninfo.right_margin(variable)
                + fb_var_screeninfo.hsync_len(variable);
        double rows = (double) fb_var_screeninfo.yres(variable)
                + fb_var_screeninfo.upper_margin(variable)
                + fb_var_screeninfo.lower_margin(variable)
                + fb_var_screeninfo.vsync_len(variable);
        double picoseconds = fb_var_screeninfo.pixclock(variable) * columns * rows;
        return picoseconds > 0 ? 1e12 / picoseconds : 0;
    }

    @Override
    public String name() {
        return String.valueOf(node.getFileName());
    }

    @Override
    public Optional<Fd> fd() {
        return Optional.of(fd);
    }

    @Override
    public @Nullable Scanout probe() {
        unmap();
        Port port = port();
        if (!port.isConnected()) {
            return null;
        }
        ScreenMode mode = port.modes().getFirst();
        PixelFormat format = Bitfields.format(node, variable, fixed);
        int pixelBytes = format.bitsPerPixel() / Byte.SIZE;
        int stride = fb_fix_screeninfo.line_length(fixed) > 0
                ? fb_fix_screeninfo.line_length(fixed)
                : fb_var_screeninfo.xres_virtual(variable) * pixelBytes;
        // The console may have panned, and the memory need not start with a page.
        long start = fb_fix_screeninfo.smem_start(fixed) & Machine.pageSize() - 1;
        start += (long) fb_var_screeninfo.yoffset(variable) * stride
                + (long) fb_var_screeninfo.xoffset(variable) * pixelBytes;
        long size = (mode.height() - 1L) * stride + (long) mode.width() * pixelBytes;
        mapping = Mapping.of(fd, Mapping.Access.WRITE, 0, start + size);
        buffer = new Buffer(mapping.segment().asSlice(start), format, mode.width(), mode.height(), stride);
        return new Scanout(mode, Rotation.NONE, List.of(buffer));
    }

    @Override
    public Progress start(int buffer) {
        setBlank(FB_BLANK_UNBLANK());
        return Progress.UNPACED;
    }

    @Override
    public Progress flip(int buffer, List<Box> changed) {
        // A driver that has to send the picture somewhere notices which pages were written.
        return Progress.UNPACED;
    }

    @Override
    public void off() {
        setBlank(FB_BLANK_POWERDOWN());
    }

    private void setBlank(int level) {
        try {
            fd.ioctl(FBIOBLANK(), level);
        } catch (ErrnoException refused) {
            // Many drivers cannot blank.
            if (refused.errno() == LibC.ENODEV()) {
                throw refused;
            }
        }
    }

    @Override
    public void letGo() {
        unmap();
        setBlank(FB_BLANK_UNBLANK());
    }

    private void unmap() {
        buffer = null;
        if (mapping != null) {
            mapping.close();
            mapping = null;
        }
    }

    @Override
    public void close() {
        try (fd) {
            if (buffer != null) {
                setBlank(FB_BLANK_UNBLANK());
                buffer.clear();
            }
        } catch (ErrnoException | IllegalStateException | InternalError gone) {
            // There is no picture left to take away.
        } finally {
            unmap();
        }
    }
}

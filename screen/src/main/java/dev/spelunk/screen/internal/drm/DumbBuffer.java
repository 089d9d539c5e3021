package dev.spelunk.screen.internal.drm;

import static dev.spelunk.screen.raw.LibDrm.*;
import static java.lang.foreign.ValueLayout.JAVA_INT;
import static java.util.Objects.requireNonNull;

import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.bind.NativeHandle;
import dev.spelunk.libc.fs.Mapping;
import dev.spelunk.pixman.PixelFormat;
import dev.spelunk.screen.internal.picture.Buffer;
import dev.spelunk.screen.raw.drm_mode_create_dumb;
import dev.spelunk.screen.raw.drm_mode_destroy_dumb;
import dev.spelunk.screen.raw.drm_mode_map_dumb;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import org.jspecify.annotations.Nullable;

/** Memory of the card, mapped here and known to the card as a framebuffer. */
final class DumbBuffer implements AutoCloseable {
    private static final PixelFormat FORMAT = PixelFormat.X8R8G8B8;
    private static final byte COLOUR_BITS = 24;

    private final Card card;
    private int handle;
    private int framebuffer;
    private @Nullable Mapping mapping;
    private @Nullable Buffer buffer;

    private DumbBuffer(Card card) {
        this.card = card;
    }

    static DumbBuffer create(Card card, int width, int height) {
        return NativeHandle.wrap(new DumbBuffer(card), made -> made.allocate(width, height));
    }

    private DumbBuffer allocate(int width, int height) {
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment create = drm_mode_create_dumb.allocate(arena);
            drm_mode_create_dumb.width(create, width);
            drm_mode_create_dumb.height(create, height);
            drm_mode_create_dumb.bpp(create, FORMAT.bitsPerPixel());
            card.fd.ioctl(DRM_IOCTL_MODE_CREATE_DUMB(), create);
            handle = drm_mode_create_dumb.handle(create);
            int stride = drm_mode_create_dumb.pitch(create);

            MemorySegment id = arena.allocate(JAVA_INT);
            card.call(
                    "drmModeAddFB",
                    fd -> drmModeAddFB(
                            fd, width, height, COLOUR_BITS, (byte) FORMAT.bitsPerPixel(), stride, handle, id));
            framebuffer = id.get(JAVA_INT, 0);

            MemorySegment map = drm_mode_map_dumb.allocate(arena);
            drm_mode_map_dumb.handle(map, handle);
            card.fd.ioctl(DRM_IOCTL_MODE_MAP_DUMB(), map);
            mapping = Mapping.of(
                    card.fd, Mapping.Access.WRITE, drm_mode_map_dumb.offset(map), drm_mode_create_dumb.size(create));
            buffer = new Buffer(mapping.segment(), FORMAT, width, height, stride);
            return this;
        }
    }

    int framebuffer() {
        return framebuffer;
    }

    Buffer buffer() {
        return requireNonNull(buffer);
    }

    @Override
    public void close() {
        if (mapping != null) {
            mapping.close();
        }
        try (Arena arena = Arena.ofConfined()) {
            card.fd.withNumber(fd -> drmModeRmFB(fd, framebuffer));
            MemorySegment destroy = drm_mode_destroy_dumb.allocate(arena);
            drm_mode_destroy_dumb.handle(destroy, handle);
            card.fd.ioctl(DRM_IOCTL_MODE_DESTROY_DUMB(), destroy);
        } catch (ErrnoException | IllegalStateException gone) {
            // The kernel frees it with the card's descriptor.
        }
    }
}

package dev.spelunk.pixman.internal.draw;

import static dev.spelunk.pixman.raw.LibPixman.PIXMAN_OP_OVER;
import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static java.lang.foreign.ValueLayout.JAVA_INT;

import dev.spelunk.pixman.Box;
import dev.spelunk.pixman.PixelFormat;
import dev.spelunk.pixman.Repeat;
import dev.spelunk.pixman.internal.outline.Stencil;
import dev.spelunk.pixman.internal.surface.Natives;
import dev.spelunk.pixman.internal.surface.Surface;
import java.lang.foreign.MemorySegment;
import java.lang.ref.WeakReference;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/**
 * A mask and a colour that are used again and again, since making them takes longer than drawing a word. One is kept
 * between calls, until the garbage collector takes it.
 */
final class Brush implements Stencil.Spans {
    /** Not a power of two, with which all rows would compete for the same few lines of the processor's cache. */
    private static final int WIDTH = 1088;

    private static final int HEIGHT = 256;
    private static final byte[] BLANK = new byte[WIDTH];
    private static final AtomicReference<@Nullable WeakReference<Brush>> IDLE = new AtomicReference<>();

    private final WeakReference<Brush> self = new WeakReference<>(this);
    private final Surface mask = Surface.create(PixelFormat.A8, WIDTH, HEIGHT);
    private final MemorySegment coverage = mask.raster().memory();
    /** pixman takes one pixel that repeats for a solid colour. */
    private final Surface color = Surface.create(PixelFormat.A8R8G8B8, 1, 1);

    private final int[] shifts = new int[4];
    private final MemorySegment[] held = new MemorySegment[1];
    private int left;
    private int top;

    private Brush() {
        color.setRepeat(Repeat.NORMAL);
    }

    static boolean covers(Box area) {
        return area.width() <= WIDTH && area.height() <= HEIGHT;
    }

    /** Lays a pixel over an area of a stencil. The caller holds the lock of an image that pixman can draw on as it is. */
    static void draw(Surface to, int pixel, Stencil stencil, Box area) {
        WeakReference<Brush> idle = IDLE.getAndSet(null);
        Brush kept = idle == null ? null : idle.get();
        Brush brush = kept == null ? new Brush() : kept;
        brush.paint(to, pixel, stencil, area);
        // After a failure its mask may not be blank, so it is kept only here.
        IDLE.set(brush.self);
    }

    private void paint(Surface to, int pixel, Stencil stencil, Box area) {
        left = area.x();
        top = area.y();
        stencil.paint(area, this);
        color.raster().memory().set(JAVA_INT, 0, pixel);
        shifts[0] = -left;
        shifts[1] = -top;
        shifts[2] = -left;
        shifts[3] = -top;
        held[0] = to.raster().memory();
        Natives.composite(PIXMAN_OP_OVER(), color.image, mask.image, to.image, shifts, area, held);
        for (int y = 0; y < area.height(); y++) {
            add(left, top + y, BLANK, 0, area.width());
        }
    }

    @Override
    public void add(int x, int y, byte[] row, int from, int length) {
        MemorySegment.copy(row, from, coverage, JAVA_BYTE, (long) (y - top) * WIDTH + x - left, length);
    }
}

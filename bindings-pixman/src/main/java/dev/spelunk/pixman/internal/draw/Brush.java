package dev.spelunk.pixman.internal.draw;

import static dev.spelunk.pixman.raw.LibPixman.PIXMAN_OP_OVER;
import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static java.lang.foreign.ValueLayout.JAVA_INT;

import dev.spelunk.pixman.Box;
import dev.spelunk.pixman.PixelFormat;
import dev.spelunk.pixman.Repeat;
import dev.spelunk.pixman.internal.outline.Stencil;
import dev.spelunk.pixman.internal.surface.Natives;
import dev.spelunk.pixman.internal.surface.Raster;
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
    private static final int TILE_WIDTH = 32;
    private static final int TILE_HEIGHT = 16;
    private static final byte[] BLANK = new byte[WIDTH];
    private static final AtomicReference<@Nullable WeakReference<Brush>> IDLE = new AtomicReference<>();

    private final WeakReference<Brush> self = new WeakReference<>(this);
    private final Surface mask = Surface.create(PixelFormat.A8, WIDTH, HEIGHT);
    private final MemorySegment coverage = mask.raster().memory();
    /** pixman takes one pixel that repeats for a solid colour. */
    private final Surface color = Surface.create(PixelFormat.A8R8G8B8, 1, 1);

    /** For each band of rows, a bit for each tile that has ink. An arc or a chart leaves most of its box blank. */
    private final long[] painted = new long[HEIGHT / TILE_HEIGHT];

    private final int[] shifts = new int[4];
    private final MemorySegment[] held = new MemorySegment[1];
    private int left;
    private int top;

    private Brush() {
        color.setRepeat(Repeat.NORMAL);
    }

    /** Lays a pixel over a stencil, and returns false where that needs the general way. The caller holds the lock. */
    static boolean draw(Surface to, int pixel, Stencil stencil) {
        Raster raster = to.raster();
        Box area = stencil.bounds().intersect(raster.bounds());
        if (!raster.isPlain()
                || to.dithers
                || to.alphaMap != null
                || area.isEmpty()
                || area.width() > WIDTH
                || area.height() > HEIGHT) {
            return false;
        }
        raster.requireWritable();
        raster.requireWhole();
        WeakReference<Brush> idle = IDLE.getAndSet(null);
        Brush kept = idle == null ? null : idle.get();
        Brush brush = kept == null ? new Brush() : kept;
        brush.draw(to, pixel, stencil, area);
        // After a failure its mask may not be blank, so it is kept only here.
        IDLE.set(brush.self);

        return true;
    }

    private void draw(Surface to, int pixel, Stencil stencil, Box area) {
        left = area.x();
        top = area.y();
        stencil.paint(area, this);
        color.raster().memory().set(JAVA_INT, 0, pixel);
        shifts[0] = -left;
        shifts[1] = -top;
        shifts[2] = -left;
        shifts[3] = -top;
        held[0] = to.raster().memory();
        int bands = Math.ceilDiv(area.height(), TILE_HEIGHT);
        for (int band = 0, end; band < bands; band = end) {
            long tiles = painted[band];
            for (end = band; end < bands && painted[end] == tiles; end++) {
                painted[end] = 0;
            }
            drawTiles(to, tiles, area, band * TILE_HEIGHT, Math.min(area.height(), end * TILE_HEIGHT));
        }
    }

    /** Draws each run of neighbouring tiles between two rows of the mask, and wipes it. */
    private void drawTiles(Surface to, long tiles, Box area, int firstRow, int endRow) {
        for (long rest = tiles; rest != 0; ) {
            int first = Long.numberOfTrailingZeros(rest);
            int end = first + Long.numberOfTrailingZeros(~(rest >>> first));
            rest &= -1L << end;
            int x = left + first * TILE_WIDTH;
            Box box = new Box(
                    x,
                    top + firstRow,
                    Math.min(area.width(), end * TILE_WIDTH) - first * TILE_WIDTH,
                    endRow - firstRow);
            Natives.composite(PIXMAN_OP_OVER(), color.image, mask.image, to.image, shifts, box, held);
            for (int y = firstRow; y < endRow; y++) {
                write(x, top + y, BLANK, 0, box.width());
            }
        }
    }

    @Override
    public void add(int x, int y, byte[] row, int from, int length) {
        painted[(y - top) / TILE_HEIGHT] |=
                (2L << (x - left + length - 1) / TILE_WIDTH) - (1L << (x - left) / TILE_WIDTH);
        write(x, y, row, from, length);
    }

    private void write(int x, int y, byte[] row, int from, int length) {
        MemorySegment.copy(row, from, coverage, JAVA_BYTE, (long) (y - top) * WIDTH + x - left, length);
    }
}

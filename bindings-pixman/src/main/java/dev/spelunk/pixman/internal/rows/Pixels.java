package dev.spelunk.pixman.internal.rows;

import static java.util.Objects.requireNonNull;

import dev.spelunk.pixman.Box;
import dev.spelunk.pixman.internal.format.Formats;
import dev.spelunk.pixman.internal.surface.Locks;
import dev.spelunk.pixman.internal.surface.Natives;
import dev.spelunk.pixman.internal.surface.Raster;
import dev.spelunk.pixman.internal.surface.Surface;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntUnaryOperator;

/** Reads and writes an image's memory from Java. */
public final class Pixels {
    private Pixels() {}

    public static int get(Surface surface, int x, int y) {
        surface.handle.lock();
        try {
            Raster raster = at(surface, x, y);
            return raster.isArgb()
                    ? raster.memory().get(ValueLayout.JAVA_INT, raster.offset(x, y))
                    : read(surface, x, y, 1)[0];
        } finally {
            surface.handle.unlock();
        }
    }

    public static void set(Surface surface, int x, int y, int pixel) {
        surface.handle.lock();
        try {
            store(writable(surface), x, y, pixel);
        } finally {
            surface.handle.unlock();
        }
    }

    /** Checks every place before it writes one. */
    public static void set(Surface surface, int[] xs, int[] ys, int[] pixels) {
        if (xs.length != pixels.length || ys.length != pixels.length) {
            throw new IllegalArgumentException(
                    pixels.length + " pixels need as many places, not " + xs.length + " x and " + ys.length + " y");
        }
        surface.handle.run(_ -> {
            Raster raster = writable(surface);
            for (int i = 0; i < pixels.length; i++) {
                requireInside(raster, xs[i], ys[i]);
            }
            for (int i = 0; i < pixels.length; i++) {
                store(raster, xs[i], ys[i], pixels[i]);
            }
        });
    }

    private static Raster writable(Surface surface) {
        Raster raster = surface.raster();
        raster.requireWritable();
        if (!raster.isArgb()) {
            raster.requireWhole();
        }
        return raster;
    }

    private static void store(Raster raster, int x, int y, int pixel) {
        requireInside(raster, x, y);
        if (raster.isArgb()) {
            raster.memory().set(ValueLayout.JAVA_INT, raster.offset(x, y), pixel);
        } else if (raster.isPlain()) {
            raster.fill(new Box(x, y, 1, 1), pixel);
        } else {
            raster.write(x, y, new int[] {pixel});
        }
    }

    public static int[] read(Surface surface, int x, int y, int count) {
        return surface.handle.use(_ -> {
            int[] pixels = new int[count];
            at(surface, x, y).read(x, y, pixels);
            return pixels;
        });
    }

    public static void write(Surface surface, int x, int y, int[] pixels) {
        surface.handle.run(_ -> {
            surface.raster().requireWritable();
            at(surface, x, y).write(x, y, pixels);
        });
    }

    private static Raster at(Surface surface, int x, int y) {
        Raster raster = surface.raster();
        raster.requireReadable();
        requireInside(raster, x, y);
        return raster;
    }

    private static void requireInside(Raster raster, int x, int y) {
        if (!raster.bounds().contains(x, y)) {
            throw new IndexOutOfBoundsException("(" + x + ", " + y + ") is outside an image of "
                    + raster.bounds().width() + "x" + raster.bounds().height());
        }
    }

    /** Holds a reference and not the lock: the mapper may use other images, on any thread, and even close this one. */
    public static void map(Surface surface, IntUnaryOperator mapper, boolean parallel) {
        Raster raster = surface.raster();
        raster.requireWritable();
        raster.requireWhole();
        int width = raster.bounds().width();
        RowMapper loop = RowMapper.forUse(
                requireNonNull(mapper), (long) width * raster.bounds().height());
        // Only one thread can reach confined memory; any other will do to find that out.
        boolean shared =
                parallel && raster.memory().isAccessibleBy(Thread.ofVirtual().unstarted(() -> {}));
        surface.handle.run(Natives::ref);
        try {
            Bands.run(raster.bounds(), shared, (top, rows) -> {
                int[] converted = new int[raster.isArgb() ? 0 : width];
                for (int y = top; y < top + rows; y++) {
                    if (raster.isArgb()) {
                        loop.map(raster.memory(), raster.offset(0, y), width, mapper);
                    } else {
                        raster.read(0, y, converted);
                        Arrays.setAll(converted, x -> mapper.applyAsInt(converted[x]));
                        raster.write(0, y, converted);
                    }
                }
            });
        } finally {
            Natives.unref(surface.image);
        }
    }

    // Not pixman_blt: it checks no bounds, takes only two sizes of pixel, and garbles an overlap.
    public static void blit(Surface source, Box wanted, Surface target, int x, int y) {
        try (Locks _ = Locks.on(List.of(source, target))) {
            Raster from = source.raster();
            Raster to = target.raster();
            from.requireWhole();
            to.requireWhole();
            to.requireWritable();
            int size = Formats.bits(to.format()) / 8;
            if (from.format() != to.format() || size == 0) {
                throw new IllegalArgumentException("a blit needs one format of at least 8 bits, not " + from.format()
                        + " and " + to.format() + "; composite with SRC instead");
            }
            long dx = (long) x - wanted.x();
            long dy = (long) y - wanted.y();
            Box reachable = new Box(
                    Math.clamp(-dx, Integer.MIN_VALUE, Integer.MAX_VALUE),
                    Math.clamp(-dy, Integer.MIN_VALUE, Integer.MAX_VALUE),
                    to.bounds().width(),
                    to.bounds().height());
            Box box = wanted.intersect(from.bounds()).intersect(reachable);
            long start = (long) box.y() * from.stride() + (long) box.x() * size;
            long end = (box.y() + dy) * to.stride() + (box.x() + dx) * size;
            boolean upwards = to.memory().address() + end > from.memory().address() + start;
            for (int i = 0; i < box.height() && !box.isEmpty(); i++) {
                long row = upwards ? box.height() - 1 - i : i;
                MemorySegment.copy(
                        from.memory(),
                        start + row * from.stride(),
                        to.memory(),
                        end + row * to.stride(),
                        (long) box.width() * size);
            }
        }
    }
}

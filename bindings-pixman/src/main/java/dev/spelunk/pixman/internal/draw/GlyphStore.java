package dev.spelunk.pixman.internal.draw;

import static dev.spelunk.pixman.raw.LibPixman.*;

import dev.spelunk.fun.Seq;
import dev.spelunk.libc.internal.own.Handle;
import dev.spelunk.pixman.Box;
import dev.spelunk.pixman.Color;
import dev.spelunk.pixman.GlyphCache;
import dev.spelunk.pixman.Operator;
import dev.spelunk.pixman.PixelFormat;
import dev.spelunk.pixman.internal.Library;
import dev.spelunk.pixman.internal.format.Formats;
import dev.spelunk.pixman.internal.surface.Natives;
import dev.spelunk.pixman.internal.surface.Regions;
import dev.spelunk.pixman.internal.surface.Surface;
import dev.spelunk.pixman.raw.LibPixman;
import dev.spelunk.pixman.raw.pixman_glyph_t;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * A {@code pixman_glyph_cache_t}. It stays frozen, so that pixman never evicts a glyph; and it is never asked for one
 * that it lacks, since that search does not end once removals have worn out its table.
 */
public final class GlyphStore {
    private static final int CAPACITY = 16_384;

    private record Entry(MemorySegment glyph, int originX, int originY, Box bounds, boolean coloured) {}

    private final Handle handle;
    private final Map<Integer, Entry> entries = new HashMap<>();

    public GlyphStore() {
        Library.load();
        handle = Handle.own("the glyph cache", Natives.made(pixman_glyph_cache_create()), cache -> {
            pixman_glyph_cache_thaw(cache);
            pixman_glyph_cache_destroy(cache);
        });
        handle.run(LibPixman::pixman_glyph_cache_freeze);
    }

    public Handle handle() {
        return handle;
    }

    public void put(int code, Surface image, int originX, int originY) {
        if (originX != (short) originX || originY != (short) originY) {
            throw new IllegalArgumentException(
                    "a glyph's origin must be within ±32767, not " + originX + ", " + originY);
        }
        Box bounds = image.raster().bounds();
        boolean coloured = !Formats.isAlphaOnly(image.raster().format());
        // pixman would copy an indexed image without its palette, and crash.
        try (Surface copy =
                Surface.create(coloured ? PixelFormat.A8R8G8B8 : PixelFormat.A8, bounds.width(), bounds.height())) {
            Compositor.composite(copy, Operator.SRC, image, bounds);
            handle.run(cache -> {
                remove(code);
                if (entries.size() == CAPACITY) {
                    throw new IllegalStateException("the glyph cache is full, with " + CAPACITY + " glyphs");
                }
                MemorySegment glyph = Natives.made(
                        pixman_glyph_cache_insert(cache, MemorySegment.NULL, key(code), originX, originY, copy.image));
                entries.put(code, new Entry(glyph, originX, originY, bounds, coloured));
            });
        }
    }

    private static MemorySegment key(int code) {
        return MemorySegment.ofAddress(Integer.toUnsignedLong(code));
    }

    public boolean contains(int code) {
        return handle.use(_ -> entries.containsKey(code));
    }

    public void remove(int code) {
        handle.run(cache -> {
            if (entries.remove(code) != null) {
                pixman_glyph_cache_remove(cache, MemorySegment.NULL, key(code));
            }
        });
    }

    // The cache's lock comes before any image's, here and nowhere else.
    public void draw(Surface to, Operator operator, Surface source, List<GlyphCache.Glyph> given) {
        Seq<GlyphCache.Glyph> glyphs = Seq.from(List.copyOf(given));
        handle.run(cache -> {
            Box area = Compositor.affected(
                    to,
                    operator,
                    Regions.around(glyphs.map(this::bounds), to.raster().bounds()));
            List<GlyphCache.Glyph> visible = glyphs.reject(
                            glyph -> bounds(glyph).intersect(area).isEmpty())
                    .toList();
            boolean coloured = glyphs.some(glyph -> entry(glyph).coloured());
            Compositor.throughMask(
                    to, operator, source, area, coloured ? PixelFormat.A8R8G8B8 : PixelFormat.A8, mask -> {
                        mask.setComponentAlpha(coloured);
                        try (Arena arena = Arena.ofConfined();
                                Surface white = Surface.solid(Color.WHITE)) {
                            pixman_composite_glyphs_no_mask(
                                    PIXMAN_OP_ADD(),
                                    white.image,
                                    mask.image,
                                    0,
                                    0,
                                    0,
                                    0,
                                    cache,
                                    visible.size(),
                                    toNative(arena, visible, area));
                        }
                    });
        });
    }

    private MemorySegment toNative(Arena arena, List<GlyphCache.Glyph> glyphs, Box area) {
        MemorySegment array = pixman_glyph_t.allocateArray(glyphs.size(), arena);
        Seq.from(glyphs).forEachIndexed((index, glyph) -> {
            MemorySegment each = pixman_glyph_t.asSlice(array, index);
            pixman_glyph_t.x(each, glyph.x() - area.x());
            pixman_glyph_t.y(each, glyph.y() - area.y());
            pixman_glyph_t.glyph(each, entry(glyph).glyph());
        });
        return array;
    }

    private Entry entry(GlyphCache.Glyph glyph) {
        Entry entry = entries.get(glyph.code());
        if (entry == null) {
            throw new IllegalArgumentException("the cache has no glyph for the code " + glyph.code());
        }
        return entry;
    }

    // A subtraction that wraps around gives a place that is as far out of sight as the true one.
    private Box bounds(GlyphCache.Glyph glyph) {
        Entry entry = entry(glyph);
        return new Box(
                glyph.x() - entry.originX(),
                glyph.y() - entry.originY(),
                entry.bounds().width(),
                entry.bounds().height());
    }
}

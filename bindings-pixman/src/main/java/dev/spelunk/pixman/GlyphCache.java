package dev.spelunk.pixman;

import dev.spelunk.pixman.internal.draw.GlyphStore;
import java.lang.foreign.MemorySegment;

/**
 * Small masks, such as letters, that pixman keeps for drawing many at once with {@link Image#drawGlyphs}. It holds up
 * to 16,384. Any thread may use it, one at a time; a forgotten one is reclaimed.
 */
public final class GlyphCache implements AutoCloseable {
    /** The glyph with this code, with its origin at this point of the destination. */
    public record Glyph(int code, int x, int y) {}

    final GlyphStore store = new GlyphStore();

    private GlyphCache() {}

    /** An empty cache, which the caller closes. */
    public static GlyphCache create() {
        return new GlyphCache();
    }

    /**
     * Copies an image in as the glyph for a code, in place of any other. One with colour masks each channel by itself.
     * The origin is the point of the image that lands where the glyph is placed, such as the left end of its baseline.
     */
    public void put(int code, Image image, int originX, int originY) {
        store.put(code, image.surface, originX, originY);
    }

    /** Whether there is a glyph for this code. */
    public boolean contains(int code) {
        return store.contains(code);
    }

    /** Drops the glyph for this code, if there is one. */
    public void remove(int code) {
        store.remove(code);
    }

    /** The {@code pixman_glyph_cache_t *}, for the raw layer. It is frozen, and valid until this is closed. */
    public MemorySegment handle() {
        return store.handle().pointer();
    }

    /** Frees the glyphs. Closing twice does nothing, and any other later call throws {@code IllegalStateException}. */
    @Override
    public void close() {
        store.handle().close();
    }
}

package dev.spelunk.bench.pixman;

import static dev.spelunk.bench.pixman.Frames.HEIGHT;
import static dev.spelunk.bench.pixman.Frames.SPRITE;
import static dev.spelunk.bench.pixman.Frames.WIDTH;

import dev.spelunk.pixman.Box;
import dev.spelunk.pixman.Image;
import dev.spelunk.pixman.Operator;

/** Many sprites of 16×16 over a frame, where the cost of a call shows. */
public class SpriteTurns extends AgainstC {
    static final int SPRITES = 1000;

    private final Image canvas = Frames.noise(WIDTH, HEIGHT, true);
    private final Image sprite = Frames.noise(SPRITE, SPRITE, false);

    public SpriteTurns() {
        super("sprites");
    }

    @Override
    public long ours() {
        for (int i = 0; i < SPRITES; i++) {
            canvas.composite(Operator.OVER, sprite, new Box(i % 100 * SPRITE, i / 100 * SPRITE, SPRITE, SPRITE));
        }
        return Frames.checksum(canvas::pixel);
    }
}

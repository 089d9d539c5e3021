package dev.spelunk.bench.pixman;

import static dev.spelunk.bench.pixman.Frames.HEIGHT;
import static dev.spelunk.bench.pixman.Frames.WIDTH;

import dev.spelunk.pixman.Image;
import dev.spelunk.pixman.Operator;

/** One 1080p frame over another. */
public class OverTurns extends AgainstC {
    private final Image canvas = Frames.noise(WIDTH, HEIGHT, true);
    private final Image layer = Frames.noise(WIDTH, HEIGHT, false);

    public OverTurns() {
        super("over");
    }

    @Override
    public long ours() {
        canvas.composite(Operator.OVER, layer);
        return Frames.checksum(canvas::pixel);
    }
}

package dev.spelunk.pixman;

import static java.util.Objects.requireNonNull;

import dev.spelunk.pixman.internal.surface.Job;

/**
 * One composite, described step by step for {@link Image#composite(Layer)}. It is immutable, and does not own its images.
 *
 * {@snippet :
 * canvas.composite(Layer.of(Operator.OVER, photo).mask(stencil).into(new Box(10, 10, 64, 64)).from(100, 0));
 * }
 */
public final class Layer {
    final Job job;

    private Layer(Job job) {
        this.job = job;
    }

    /** Draws the source, from its origin, onto the whole destination. */
    public static Layer of(Operator operator, Image source) {
        return new Layer(Job.of(operator, source.surface, Job.EVERYWHERE));
    }

    /** Draws onto this area only, with the origins of the source and mask at its top left. */
    public Layer into(Box area) {
        return new Layer(new Job(job.operator(), job.source(), job.mask(), requireNonNull(area), job.parallel()));
    }

    /** Puts this point of the source at the top left of the area. */
    public Layer from(int x, int y) {
        return new Layer(new Job(
                job.operator(), new Job.Input(job.source().surface(), x, y), job.mask(), job.area(), job.parallel()));
    }

    /** Multiplies the source by the alpha of a mask. */
    public Layer mask(Image mask) {
        return mask(mask, 0, 0);
    }

    /** Multiplies the source by the alpha of a mask, with this point of it at the top left of the area. */
    public Layer mask(Image mask, int x, int y) {
        return new Layer(
                new Job(job.operator(), job.source(), new Job.Input(mask.surface, x, y), job.area(), job.parallel()));
    }

    /** Shares the work, in bands of rows, with the common fork-join pool. The bytes are the same as without. */
    public Layer parallel() {
        return new Layer(new Job(job.operator(), job.source(), job.mask(), job.area(), true));
    }
}

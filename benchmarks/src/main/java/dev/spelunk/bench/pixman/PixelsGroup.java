package dev.spelunk.bench.pixman;

import static dev.spelunk.bench.pixman.Frames.HEIGHT;
import static dev.spelunk.bench.pixman.Frames.WIDTH;

import dev.spelunk.bench.Group;
import dev.spelunk.bench.Inputs;
import dev.spelunk.bench.Measurement;
import dev.spelunk.bench.Report;
import dev.spelunk.bench.Session;
import dev.spelunk.pixman.Image;
import java.util.List;
import java.util.function.IntUnaryOperator;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;

/** Changes every pixel of a 1080p frame, after several other lambdas have been through {@code mapPixels}. */
@State(Scope.Thread)
public class PixelsGroup implements Group {
    private final Image canvas = Frames.noise(WIDTH, HEIGHT, true);
    private final int[] array = canvas.pixels().toArray();

    @Setup
    public void useOtherLambdas() {
        List<IntUnaryOperator> others = List.of(p -> ~p, p -> p + 1, Integer::reverseBytes, p -> p >>> 1);
        try (Image large = Frames.noise(256, 256, true);
                Image small = Frames.noise(32, 32, true)) {
            for (int i = 0; i < Inputs.size(500); i++) {
                others.forEach(large::mapPixels);
                others.forEach(small::mapPixels);
            }
        }
    }

    @Override
    public void run(Session session, Report report) {
        String job = "mapPixels, after other lambdas";
        Measurement ours = session.jmh("mapPixels", PixelsGroup.class, "mapPixels");
        report.within(job, ours, session.jmh("int[] loop", PixelsGroup.class, "loop"), 1.5, Report.NONE);
        report.within(job, ours, session.peer("C at -O3", session.c("pixels", Frames.C_FLAGS)), Report.NONE, 1);
        report.atMost(
                "mapPixels, allocated for each row", Math.floor(ours.per(HEIGHT).allocated()), " B", 0);
    }

    @Benchmark
    public long mapPixels() {
        canvas.mapPixels(p -> p ^ 0x80402010);
        return Frames.checksum((x, y) -> canvas.pixel(x, y));
    }

    @Benchmark
    public long loop() {
        for (int i = 0; i < array.length; i++) {
            array[i] ^= 0x80402010;
        }
        return Frames.checksum((x, y) -> array[y * WIDTH + x]);
    }
}

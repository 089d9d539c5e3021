package dev.spelunk.bench;

import dev.spelunk.fun.Pair;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Level;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.results.BenchmarkResult;
import org.openjdk.jmh.results.RunResult;

/**
 * Two contestants that alternate in one JVM, a JMH iteration each. A shared core changes speed from second to second,
 * by more than the margin of a close ratio; neighbouring turns see the same speed.
 */
@State(Scope.Thread)
public abstract class Turns {
    private int turns;

    /** One round of our contestant; returns its checksum. */
    public abstract long ours();

    /** One round of the peer; returns its checksum. */
    public abstract long peer();

    @Setup(Level.Iteration)
    public void nextTurn() {
        turns++;
    }

    @Benchmark
    public long turn() {
        return turns % 2 == 1 ? ours() : peer();
    }

    /** Our time and the peer's in the pair of turns whose ratio is the median. The warm-up must have been whole pairs. */
    static Pair<Double, Double> medianPair(RunResult run) {
        List<Pair<Double, Double>> pairs = new ArrayList<>();
        for (BenchmarkResult fork : run.getBenchmarkResults()) {
            List<Double> times = fork.getIterationResults().stream()
                    .map(turn -> turn.getPrimaryResult().getScore())
                    .toList();
            for (int i = 0; i + 1 < times.size(); i += 2) {
                pairs.add(new Pair<>(times.get(i), times.get(i + 1)));
            }
        }
        pairs.sort(Comparator.comparingDouble(pair -> pair.first() / pair.second()));
        return pairs.get(pairs.size() / 2);
    }
}

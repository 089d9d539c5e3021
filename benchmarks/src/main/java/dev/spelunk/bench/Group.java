package dev.spelunk.bench;

/** The jobs of one library. It makes its inputs, measures ours and the peers, and states the targets. */
@FunctionalInterface
public interface Group {
    void run(Session session, Report report);
}

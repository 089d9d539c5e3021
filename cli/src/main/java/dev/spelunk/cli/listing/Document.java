package dev.spelunk.cli.listing;

import dev.spelunk.cli.Output;
import dev.spelunk.fun.Row;
import java.util.concurrent.locks.ReentrantLock;

/** Drives a printer, so that a source that fails at once prints nothing, and one that is cut short ends well-formed. */
final class Document implements AutoCloseable {
    private final Printer printer;
    private final boolean live;
    private final Output out;
    private final ReentrantLock lock = new ReentrantLock();
    private boolean started;
    private boolean ended;

    Document(Printer printer, boolean live, Output out) {
        this.printer = printer;
        this.live = live;
        this.out = out;
        if (live) {
            Output.onExit(() -> {
                complete();
                close();
            });
        }
    }

    void add(Row row) {
        write(() -> {
            start();
            printer.row(row);
        });
    }

    /** Says that the source ran to its end, so that there is a document even without rows. */
    void complete() {
        write(this::start);
    }

    @Override
    public void close() {
        write(() -> {
            ended = true;
            if (started) {
                printer.end();
                printer.flush();
            }
        });
    }

    private void start() {
        if (!started) {
            started = true;
            printer.start();
        }
    }

    private void write(Runnable step) {
        lock.lock();
        try {
            if (!ended) {
                step.run();
                if (live) {
                    printer.flush();
                    out.flush();
                }
            }
        } finally {
            lock.unlock();
        }
    }
}

package dev.spelunk.libc.internal.feed;

import java.util.List;

/** A stage that reads one other stage, and by default ends with it. */
abstract class Operator<T, R> extends Stage<R> {
    final Stage<T> source;

    Operator(Stage<T> source) {
        this.source = source;
    }

    @Override
    public long patience() {
        return source.patience();
    }

    @Override
    public boolean isOpen() {
        return source.isOpen();
    }

    @Override
    public final boolean isClosed() {
        return source.isClosed() && !isOpen();
    }

    @Override
    public final void addInputs(List<Input<?>> inputs) {
        if (isOpen()) {
            source.addInputs(inputs);
        }
    }

    @Override
    public void close() {
        source.close();
    }
}

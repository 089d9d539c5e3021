package dev.spelunk.fun.ops;

import dev.spelunk.fun.Seq;
import dev.spelunk.fun.Source;
import org.jspecify.annotations.Nullable;

/** The pull side of an operator with one upstream, which it opens when first asked and closes with itself. */
abstract class Stage<T extends @Nullable Object, R extends @Nullable Object> implements Source<R> {
    private final Seq<T> upstream;
    private @Nullable Source<T> opened;

    Stage(Seq<T> upstream) {
        this.upstream = upstream;
    }

    final Source<T> upstream() {
        if (opened == null) {
            opened = upstream.open();
        }
        return opened;
    }

    @Override
    public void close() {
        if (opened != null) {
            opened.close();
        }
    }
}

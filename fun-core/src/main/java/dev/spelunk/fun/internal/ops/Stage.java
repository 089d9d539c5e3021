package dev.spelunk.fun.internal.ops;

import dev.spelunk.fun.Source;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The pull side of an operator. It closes its inputs with itself, the last first, even if some of them throw. */
abstract class Stage<R extends @Nullable Object> implements Source<R> {
    private final List<? extends Source<?>> inputs;

    Stage(Source<?> input) {
        this(List.of(input));
    }

    /** The list may change until the stage is closed. */
    Stage(List<? extends Source<?>> inputs) {
        this.inputs = inputs;
    }

    @Override
    public void close() {
        closeFrom(inputs.size() - 1);
    }

    private void closeFrom(int last) {
        for (int i = last; i >= 0; i--) {
            try {
                inputs.get(i).close();
            } catch (RuntimeException | Error failure) {
                try {
                    closeFrom(i - 1);
                } catch (RuntimeException | Error another) {
                    if (!another.equals(failure)) {
                        failure.addSuppressed(another);
                    }
                }
                throw failure;
            }
        }
    }
}

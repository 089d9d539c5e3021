package dev.spelunk.libc.internal.own;

import java.util.function.Consumer;
import java.util.function.Function;

/** The steps between opening something and handing it to its owner. If one fails, the thing is closed again. */
public final class Opening {
    private Opening() {}

    /** Makes the owner of what has just been opened. */
    public static <T extends AutoCloseable, R> R wrap(T opened, Function<? super T, R> owner) {
        try {
            return owner.apply(opened);
        } catch (RuntimeException | Error failure) {
            try {
                opened.close();
            } catch (Exception onClose) {
                failure.addSuppressed(onClose);
            }
            throw failure;
        }
    }

    /** Finishes setting up what has just been opened, and returns it. */
    public static <T extends AutoCloseable> T setUp(T opened, Consumer<? super T> steps) {
        return wrap(opened, each -> {
            steps.accept(each);
            return each;
        });
    }
}

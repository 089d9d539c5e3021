package dev.spelunk.fun.internal.sources;

import static java.util.Objects.requireNonNull;

import dev.spelunk.fun.Source;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Flow;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One pass over a publisher, which is asked for an item only when the reader is. */
public final class Subscribed<T> implements Source<T> {
    /** An item, a failure, or with neither the end. */
    private record Signal<T>(@Nullable T item, @Nullable Throwable failure) {}

    private final BlockingQueue<Signal<T>> signals = new LinkedBlockingQueue<>();
    private final CompletableFuture<Flow.Subscription> subscription = new CompletableFuture<>();

    public Subscribed(Flow.Publisher<T> publisher) {
        publisher.subscribe(new Flow.Subscriber<T>() {
            @Override
            public void onSubscribe(Flow.Subscription given) {
                if (!subscription.complete(given)) {
                    given.cancel();
                }
            }

            @Override
            public void onNext(T item) {
                signals.add(new Signal<>(requireNonNull(item), null));
            }

            @Override
            public void onError(Throwable failure) {
                signals.add(new Signal<>(null, failure));
                subscription.completeExceptionally(failure);
            }

            @Override
            public void onComplete() {
                signals.add(new Signal<>(null, null));
            }
        });
    }

    @Override
    public boolean tryAdvance(Consumer<? super T> action) {
        Signal<T> signal = next();
        if (signal.failure() != null) {
            throw unchecked(signal.failure());
        }
        if (signal.item() == null) {
            return false;
        }
        action.accept(signal.item());
        return true;
    }

    private Signal<T> next() {
        try {
            subscription.get().request(1);
            return signals.take();
        } catch (ExecutionException failedToSubscribe) {
            return signals.remove();
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new CancellationException("interrupted while waiting for a publisher");
        }
    }

    private static RuntimeException unchecked(Throwable failure) {
        return failure instanceof RuntimeException thrown ? thrown : new CompletionException(failure);
    }

    @Override
    public void close() {
        // Cancelling the future makes a subscription that arrives later cancel itself.
        if (!subscription.cancel(false) && !subscription.isCompletedExceptionally()) {
            subscription.join().cancel();
        }
    }
}

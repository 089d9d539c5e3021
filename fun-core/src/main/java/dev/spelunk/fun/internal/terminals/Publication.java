package dev.spelunk.fun.internal.terminals;

import static java.util.Objects.requireNonNull;

import dev.spelunk.fun.Terminals;
import java.util.concurrent.Flow;
import org.jspecify.annotations.Nullable;

/**
 * One subscriber's pass. A virtual thread reads while there is demand and ends when there is none, so nothing keeps an
 * abandoned subscription from the iterator's cleaner.
 */
public final class Publication<T extends @Nullable Object> implements Flow.Subscription {
    private final PullIterator<T> iterator;
    private Flow.@Nullable Subscriber<? super T> subscriber;
    private @Nullable RuntimeException misuse;
    private @Nullable Thread reading;
    private long demand;
    private boolean ended;
    // Held from the start, so that nothing is signalled before onSubscribe returns.
    private boolean running = true;

    private Publication(PullIterator<T> iterator, Flow.Subscriber<? super T> subscriber) {
        this.iterator = iterator;
        this.subscriber = subscriber;
    }

    public static <T extends @Nullable Object> void start(Terminals<T> seq, Flow.Subscriber<? super T> subscriber) {
        Publication<T> publication = new Publication<T>(new PullIterator<T>(seq), subscriber);
        subscriber.onSubscribe(publication);
        Thread.startVirtualThread(publication::open);
    }

    /** A source that cannot be opened says so at once, without demand. */
    private void open() {
        try {
            if (startReading()) {
                try {
                    iterator.opened();
                } finally {
                    stopReading();
                }
            }
        } catch (RuntimeException | Error failure) {
            end(failure);
            return;
        }
        drain();
    }

    private synchronized boolean startReading() {
        reading = subscriber == null || misuse != null ? null : Thread.currentThread();
        return reading != null;
    }

    /** Returns the subscriber, if it is still to be served. */
    private synchronized Flow.@Nullable Subscriber<? super T> stopReading() {
        reading = null;
        Thread.interrupted();
        return misuse == null ? subscriber : null;
    }

    @Override
    public synchronized void request(long count) {
        if (count <= 0) {
            misuse = new IllegalArgumentException("a request must be for at least 1 element (rule 3.9), not " + count);
        } else {
            demand = demand + count < 0 ? Long.MAX_VALUE : demand + count;
        }
        wake();
    }

    @Override
    public synchronized void cancel() {
        subscriber = null;
        wake();
    }

    private void wake() {
        if (reading != null && (subscriber == null || misuse != null)) {
            reading.interrupt();
        }
        if (!running && !ended) {
            running = true;
            Thread.startVirtualThread(this::drain);
        }
    }

    private void drain() {
        Throwable failure = null;
        try {
            while (true) {
                synchronized (this) {
                    if (subscriber == null || misuse != null) {
                        break;
                    }
                    if (demand == 0) {
                        running = false;
                        return;
                    }
                    demand--;
                    reading = Thread.currentThread();
                }
                if (!sendOne()) {
                    break;
                }
            }
        } catch (RuntimeException | Error thrown) {
            failure = thrown;
        }
        end(failure);
    }

    private boolean sendOne() {
        Flow.Subscriber<? super T> target;
        boolean more;
        try {
            more = iterator.hasNext();
        } finally {
            target = stopReading();
        }
        if (more && target != null) {
            target.onNext(requireNonNull(iterator.next(), "a publisher cannot send a null element"));
        }
        return more;
    }

    private void end(@Nullable Throwable thrown) {
        Throwable failure = thrown;
        try {
            iterator.close();
        } catch (RuntimeException | Error onClose) {
            failure = failure == null ? onClose : failure;
        }
        Flow.Subscriber<? super T> target;
        synchronized (this) {
            ended = true;
            target = subscriber;
            subscriber = null;
            failure = misuse == null ? failure : misuse;
        }
        if (target != null && failure != null) {
            target.onError(failure);
        } else if (target != null) {
            target.onComplete();
        }
    }
}

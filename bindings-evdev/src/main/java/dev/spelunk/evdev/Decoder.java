package dev.spelunk.evdev;

import java.util.List;
import java.util.Map;
import java.util.WeakHashMap;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Gatherer;
import org.jspecify.annotations.Nullable;

/** Turns the events of one device into values of a higher level. */
interface Decoder<R> {
    void accept(InputEvent event, Consumer<R> out);

    /** The events have ended. */
    default void finish(Consumer<R> out) {}

    /** A gatherer with one decoder for all events. {@code start} makes it from the first. */
    static <R> Gatherer<InputEvent, ?, R> single(Function<InputEvent, Decoder<R>> start) {
        return gatherer(() -> new Devices<>(start, false));
    }

    /** A gatherer with a decoder for each device. An event of no device goes with the one before it. */
    static <R> Gatherer<InputEvent, ?, R> perDevice(Function<InputEvent, Decoder<R>> start) {
        return gatherer(() -> new Devices<>(start, true));
    }

    private static <R> Gatherer<InputEvent, ?, R> gatherer(Supplier<Devices<R>> state) {
        return Gatherer.<InputEvent, Devices<R>, R>ofSequential(
                state,
                (devices, event, downstream) -> {
                    devices.decoderOf(event).accept(event, downstream::push);
                    return !downstream.isRejecting();
                },
                (devices, downstream) ->
                        List.copyOf(devices.decoders.values()).forEach(decoder -> decoder.finish(downstream::push)));
    }

    /** The decoders of one run. */
    final class Devices<R> {
        // Weak, since devices come and go for as long as a watcher runs. So no decoder may keep its origin.
        private final Map<@Nullable Origin, Decoder<R>> decoders = new WeakHashMap<>();
        private final Function<InputEvent, Decoder<R>> start;
        private final boolean separate;
        private @Nullable Origin latest;

        private Devices(Function<InputEvent, Decoder<R>> start, boolean separate) {
            this.start = start;
            this.separate = separate;
        }

        private Decoder<R> decoderOf(InputEvent event) {
            if (separate && event.origin != null) {
                latest = event.origin;
            }
            return decoders.computeIfAbsent(latest, _ -> start.apply(event));
        }
    }
}

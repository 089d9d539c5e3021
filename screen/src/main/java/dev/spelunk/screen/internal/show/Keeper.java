package dev.spelunk.screen.internal.show;

import static java.util.Objects.requireNonNull;

import dev.spelunk.libc.DeviceNumber;
import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.Fd;
import dev.spelunk.libc.Feed;
import dev.spelunk.libc.Inbox;
import dev.spelunk.libc.bind.NativeHandle;
import dev.spelunk.libc.event.TimerFd;
import dev.spelunk.libc.raw.LibC;
import dev.spelunk.libc.system.SystemClock;
import dev.spelunk.screen.internal.console.Console;
import dev.spelunk.screen.internal.display.Display;
import dev.spelunk.screen.internal.picture.Rotation;
import dev.spelunk.udev.DeviceEvent;
import dev.spelunk.udev.Monitor;
import dev.spelunk.udev.MonitorOptions;
import dev.spelunk.udev.Udev;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The thread that waits for a real display's news: finished flips, hotplug and terminal switches. It also opens the card,
 * since before Linux 6.4 only the thread that did so may give it up and take it back without privilege.
 */
public final class Keeper implements Presenter.Attendant, Console.Occupant {
    private final Inbox<Runnable> requests = Inbox.open();
    private final CompletableFuture<Presenter> opened = new CompletableFuture<>();
    private final CompletableFuture<Boolean> released = new CompletableFuture<>();
    private final CompletableFuture<Boolean> ended = new CompletableFuture<>();
    private final Thread atShutdown =
            Thread.ofPlatform().name("spelunk-screen-shutdown").unstarted(this::stop);
    private @Nullable TimerFd alarm;
    private volatile boolean stopping;

    private Keeper() {}

    public static Keeper start(Supplier<Display> open, @Nullable Rotation rotation) {
        Keeper keeper = new Keeper();
        Thread.ofPlatform().name("spelunk-screen").daemon().start(() -> keeper.run(open, rotation));
        try {
            keeper.opened.join();
            return keeper;
        } catch (CompletionException wrapped) {
            if (wrapped.getCause() instanceof Error error) {
                throw error;
            }
            throw wrapped.getCause() instanceof RuntimeException refusal ? refusal : wrapped;
        }
    }

    public Presenter presenter() {
        return opened.join();
    }

    private void run(Supplier<Display> open, @Nullable Rotation rotation) {
        Throwable failure = null;
        // The monitor comes first, so that nothing is missed between the first probe and the first wait.
        try (requests;
                TimerFd timer = TimerFd.open(SystemClock.MONOTONIC);
                Udev udev = Udev.open();
                Monitor hotplug =
                        udev.monitor(MonitorOptions.defaults().subsystem("drm").subsystem("graphics"))) {
            alarm = timer;
            Runtime.getRuntime().addShutdownHook(atShutdown);
            Console.bringToFront();
            Display display = NativeHandle.wrap(open.get(), this::withConsole);
            Presenter presenter = Presenter.start(display, rotation, this);
            opened.complete(presenter);
            attend(presenter, display, timer, hotplug);
        } catch (RuntimeException | Error thrown) {
            failure = thrown;
        } finally {
            end();
        }
        if (failure != null) {
            opened.completeExceptionally(failure);
        }
    }

    private Display withConsole(Display display) {
        // A card has said by now that no compositor holds it. A framebuffer device does not say.
        if (!Console.enter(this) && !display.reportsFlips()) {
            throw new ErrnoException(
                    "open",
                    display.name(),
                    LibC.EBUSY(),
                    "a compositor has the console: stop it, as with 'systemctl stop display-manager', or switch to a text console");
        }
        return display;
    }

    private void attend(Presenter presenter, Display display, TimerFd timer, Monitor hotplug) {
        try {
            Fd card = display.fd().orElseThrow();
            DeviceNumber number = card.stat().specialDevice().orElseThrow();
            Runnable timeIsUp = presenter::timeIsUp;
            List<Feed<Runnable>> news = new ArrayList<>(List.of(
                    requests.feed(),
                    timer.ticks().map(_ -> timeIsUp),
                    hotplug.feed()
                            .filter(event -> event.device().devnum().equals(Optional.of(number)))
                            .map(event -> () -> changed(presenter, event))));
            if (display.reportsFlips()) {
                news.add(Feed.<Runnable>of(card, () -> {
                    presenter.cardIsReadable();
                    return null;
                }));
            }
            Feed<Runnable> all = Feed.merge(news);
            while (!stopping) {
                handleNext(all, presenter);
            }
        } catch (RuntimeException | Error thrown) {
            presenter.fail(
                    thrown instanceof RuntimeException failure
                            ? failure
                            : new IllegalStateException("the screen has failed", thrown));
        } finally {
            presenter.release();
        }
    }

    private static void handleNext(Feed<Runnable> news, Presenter presenter) {
        try {
            news.seq().first().ifPresent(Runnable::run);
        } catch (ErrnoException failure) {
            if (failure.errno() != LibC.ENOBUFS()) {
                throw failure;
            }
            // udev's events ran over, and one of the lost ones may have been ours.
            presenter.hotplug();
        }
    }

    private static void changed(Presenter presenter, DeviceEvent event) {
        if (event.action() == DeviceEvent.Action.REMOVE) {
            presenter.fail(new ErrnoException("draw", presenter.name(), LibC.ENODEV()));
        } else {
            presenter.hotplug();
        }
    }

    private void end() {
        // First, since a terminal switch that waits for this screen holds the console's lock.
        released.complete(true);
        try {
            Console.leave(this);
            Runtime.getRuntime().removeShutdownHook(atShutdown);
        } catch (IllegalStateException shuttingDown) {
            // The hook is what is waiting for this.
        } finally {
            ended.complete(true);
        }
    }

    @Override
    public void setAlarm(long nanos) {
        if (nanos == 0) {
            requireNonNull(alarm).stop();
        } else {
            requireNonNull(alarm).start(Duration.ofNanos(nanos), Duration.ZERO);
        }
    }

    @Override
    public void giveUp() {
        stopping = true;
        post(() -> {});
    }

    @Override
    public void pause() {
        ask(Presenter::pause);
    }

    @Override
    public void resume(boolean inFront) {
        ask(presenter -> presenter.resume(inFront));
    }

    private void ask(Consumer<Presenter> request) {
        CompletableFuture<Boolean> done = new CompletableFuture<>();
        post(() -> {
            request.accept(presenter());
            done.complete(true);
        });
        CompletableFuture.anyOf(done, released).join();
    }

    private void post(Runnable request) {
        try {
            requests.post(request);
        } catch (IllegalStateException closed) {
            // The thread has ended, and has released all that the request is about.
        }
    }

    /** Returns when the display is released and the console is back. */
    public void stop() {
        giveUp();
        ended.join();
    }
}

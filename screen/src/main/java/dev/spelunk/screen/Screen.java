package dev.spelunk.screen;

import static java.util.Objects.requireNonNull;

import dev.spelunk.fun.Query;
import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.Fd;
import dev.spelunk.libc.Feed;
import dev.spelunk.pixman.Box;
import dev.spelunk.pixman.Image;
import dev.spelunk.pixman.Region;
import dev.spelunk.screen.internal.display.MemoryDisplay;
import dev.spelunk.screen.internal.find.Outputs;
import dev.spelunk.screen.internal.picture.View;
import dev.spelunk.screen.internal.show.Keeper;
import dev.spelunk.screen.internal.show.Presenter;
import dev.spelunk.screen.internal.touch.Touches;
import java.lang.ref.Cleaner;
import java.lang.ref.Reference;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;

/**
 * A display that this program has to itself, without X or Wayland.
 *
 * {@snippet :
 * try (Screen screen = Screen.open()) {
 *     screen.draw(frame -> frame.fill(Color.WHITE));
 *     Thread.sleep(5000);
 * }
 * }
 *
 * <p>A thread of its own sleeps until the kernel has news, so the picture outlives hotplug and terminal switches whether
 * or not the program reads a feed. Any thread may use or close a screen, and draws take turns. Closing it, forgetting it
 * and the JVM's shutdown each put the console back. Once its card has gone, drawing and reading {@link #flips()} or
 * {@link #changes()} throw an {@link ErrnoException} with {@code ENODEV}.
 */
public final class Screen implements AutoCloseable {
    private static final Cleaner FORGOTTEN = Cleaner.create();
    private static final List<Box> EVERYWHERE = List.of(new Box(0, 0, Image.MAX_SIDE, Image.MAX_SIDE));

    private final ScreenOptions options;
    private final Presenter presenter;
    private final Touches touches;
    private final Cleaner.Cleanable cleanable;

    private Screen(ScreenOptions options, Presenter presenter, Runnable release) {
        Touches feeds = new Touches(presenter::view, options.calibration);
        this.options = options;
        this.presenter = presenter;
        this.touches = feeds;
        this.cleanable = FORGOTTEN.register(this, () -> {
            feeds.close();
            release.run();
            presenter.close();
        });
    }

    /**
     * The connectors of the cards that can show a picture, and then the framebuffer devices. Each run asks the kernel
     * anew, and throws an {@link ErrnoException} if this user may not open a device.
     */
    public static Query<ScreenOutput> outputs() {
        return Query.of(Outputs.all().map(ScreenOutput::new), ScreenOutput.FIELDS);
    }

    /**
     * Takes the first connected output in its preferred mode, or a framebuffer device where there is no card, and makes
     * it black.
     *
     * @throws ErrnoException with the cure, if there is no display, no permission or no libdrm, or if another program has
     *     the card
     */
    public static Screen open() {
        return open(ScreenOptions.defaults());
    }

    /**
     * As {@link #open()}, with options.
     *
     * @throws IllegalArgumentException if the output lacks the mode
     */
    public static Screen open(ScreenOptions options) {
        ScreenOptions chosen = options.inEnvironment();
        if (chosen.memory != null) {
            Presenter presenter = Presenter.start(
                    new MemoryDisplay(chosen.memory, chosen.frames), chosen.rotation, Presenter.UNATTENDED);
            return new Screen(chosen, presenter, () -> {});
        }
        Keeper keeper = Keeper.start(() -> Outputs.open(chosen.output, chosen.mode), chosen.rotation);
        return new Screen(chosen, keeper.presenter(), keeper::stop);
    }

    /** The width of the frame, after rotation. It changes with {@link ScreenChange#RESIZED}. */
    public int width() {
        return view().width();
    }

    /** The height of the frame, after rotation. */
    public int height() {
        return view().height();
    }

    /** The degrees by which the frame is turned clockwise on the panel. */
    public int rotation() {
        return view().rotation().degrees();
    }

    /** The mode that the output runs in, or last ran in. */
    public ScreenMode mode() {
        return view().mode();
    }

    private View view() {
        presenter.requireOpen();
        return presenter.view();
    }

    /** The {@linkplain ScreenOutput#name name} of the output, or {@code memory}. */
    public String name() {
        return presenter.name();
    }

    /**
     * Lets {@code painter} draw on the previous frame, on this thread, and then shows the result. It does not wait for the
     * display: of frames that come faster than that can show them, the newest is shown. To animate, draw once for each
     * of the {@link #flips()}.
     *
     * <p>The frame is an {@code X8R8G8B8} image in ordinary memory. It stays the screen's, and keeps its settings, such as
     * a clip. Using it after the call is safe, and throws once the screen is resized or closed. If the painter throws,
     * what it has drawn is shown with the next frame.
     */
    public void draw(Consumer<? super Image> painter) {
        draw(EVERYWHERE, painter);
    }

    /** As {@link #draw(Consumer)}, for a painter that changes nothing outside a box. Only that is copied to the card. */
    public void draw(Box changed, Consumer<? super Image> painter) {
        draw(List.of(changed), painter);
    }

    /** As {@link #draw(Consumer)}, for a painter that changes nothing outside a region. */
    public void draw(Region changed, Consumer<? super Image> painter) {
        draw(changed.boxes().toList(), painter);
    }

    private void draw(List<Box> changed, Consumer<? super Image> painter) {
        try {
            presenter.draw(changed, requireNonNull(painter));
        } finally {
            Reference.reachabilityFence(this);
        }
    }

    /**
     * Each new frame as it reaches the display. None comes while the picture is out of sight, so an animation rests
     * then. Of flips that are not read, only the newest is kept.
     */
    public Feed<Flip> flips() {
        return keepingThisOpen(presenter.flips());
    }

    /** Hotplug, resizing and terminal switches. Of changes that are not read, the newest 64 are kept. */
    public Feed<ScreenChange> changes() {
        return keepingThisOpen(presenter.changes());
    }

    /**
     * The touches from now on, of every touch panel and absolute pointer that is there or comes later. They are left out
     * while the monitor is unplugged or another terminal has it, and come while it is blank. Each call gives a feed with
     * devices of its own, which closes with the screen.
     *
     * @throws ErrnoException if there are touch panels, and this user may read none of them
     */
    public Feed<ScreenTouch> touches() {
        presenter.requireOpen();
        return keepingThisOpen(
                options.recording != null
                        ? touches.replay(options.recording.events())
                        : options.memory != null ? touches.none() : touches.watch(options.panels));
    }

    private <T> Feed<T> keepingThisOpen(Feed<T> feed) {
        return feed.map(value -> {
            try {
                return value;
            } finally {
                Reference.reachabilityFence(this);
            }
        });
    }

    /** Switches the display off, or makes it black if it cannot do that. Drawing goes on, unseen, until {@link #wake()}. */
    public void blank() {
        presenter.setBlank(true);
    }

    /** Switches the display on again, with the newest frame. It does nothing unless the screen is blank. */
    public void wake() {
        presenter.setBlank(false);
    }

    /** Whether {@link #blank()} is in force. */
    public boolean isBlank() {
        return presenter.isBlank();
    }

    /** The card's or the framebuffer's descriptor, for calls of your own. It stays the screen's; one in memory has none. */
    public Optional<Fd> fd() {
        return presenter.fd();
    }

    /** Puts the console back, and ends the feeds. Closing twice does nothing. */
    @Override
    public void close() {
        // A second closer waits, so that the console is back when either returns.
        synchronized (cleanable) {
            cleanable.clean();
        }
    }

    @Override
    public String toString() {
        return "the screen " + name();
    }
}

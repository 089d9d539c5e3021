package dev.spelunk.screen.internal.show;

import static java.util.Objects.requireNonNullElse;

import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.Fd;
import dev.spelunk.libc.Feed;
import dev.spelunk.libc.bind.NativeHandle;
import dev.spelunk.libc.raw.LibC;
import dev.spelunk.pixman.Box;
import dev.spelunk.pixman.Image;
import dev.spelunk.screen.Flip;
import dev.spelunk.screen.ScreenChange;
import dev.spelunk.screen.internal.display.Display;
import dev.spelunk.screen.internal.display.Scanout;
import dev.spelunk.screen.internal.picture.Canvas;
import dev.spelunk.screen.internal.picture.Rotation;
import dev.spelunk.screen.internal.picture.View;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Brings the newest frame to a display as soon as that can take it. Whatever happens only changes a field and calls
 * {@link #advance}, which does what is due. The monitor guards all fields, and is not held while the program paints, so
 * that a slow painter holds up no terminal switch.
 */
public final class Presenter implements AutoCloseable {
    /** Whoever waits for the kernel on the presenter's behalf. */
    public interface Attendant {
        /** Has {@link #timeIsUp} called after this long, in place of an earlier request; with 0, never. */
        void setAlarm(long nanos);

        /** The display is lost, and can be released. */
        void giveUp();
    }

    /** For a display that shows each frame at once. Its failures go straight to the caller. */
    public static final Attendant UNATTENDED = new Attendant() {
        @Override
        public void setAlarm(long nanos) {}

        @Override
        public void giveUp() {}
    };

    private static final int CHANGES_KEPT = 64;
    private static final double USUAL_HERTZ = 60;
    private static final long BUSY_PAUSE = TimeUnit.MILLISECONDS.toNanos(4);
    private static final long FAILURE_PAUSE = TimeUnit.MILLISECONDS.toNanos(100);
    private static final long LONGEST_FLIP = TimeUnit.SECONDS.toNanos(1);

    /** After so many refusals in a row, a busy card gets its mode set anew, and a failing one is given up. */
    private static final int MOST_TRIES = 50;

    /** What has to come before the display is given another frame. */
    private enum Wait {
        NOTHING,
        FLIP,
        REFRESH,
        RETRY
    }

    private final Display display;
    private final @Nullable Rotation rotation;
    private final Attendant attendant;
    private final Notices<Flip> flips = new Notices<>(1);
    private final Notices<ScreenChange> changes = new Notices<>(CHANGES_KEPT);
    /** A monitor, since a stack overflow can leave a {@code Lock} held. */
    private final Object turnToPaint = new Object();

    private volatile View view;
    private volatile boolean closed;
    private Canvas canvas;

    /** Null while there is no monitor, or until the next probe. */
    private @Nullable SwapChain chain;

    private @Nullable RuntimeException failure;
    private Wait wait = Wait.NOTHING;
    private long deadline;
    private int tries;

    private long drawn;
    private long submitted;
    private long reported;

    private boolean due = true;
    private boolean afresh = true;
    private boolean probeDue;
    private boolean painting;
    private boolean plugged = true;
    private boolean paused;
    private boolean reclaiming;
    private boolean away;
    private boolean blank;
    private boolean dark;
    private boolean released;

    private Presenter(Display display, @Nullable Rotation rotation, Attendant attendant) {
        Scanout scanout = display.probe();
        if (scanout == null) {
            throw new ErrnoException("open", display.name(), LibC.ENODEV(), "no monitor is connected: plug one in");
        }
        this.display = display;
        this.rotation = rotation;
        this.attendant = attendant;
        this.view = new View(scanout.mode(), requireNonNullElse(rotation, scanout.rotation()), 0, 0, 0);
        this.chain = new SwapChain(scanout.buffers());
        this.canvas = Canvas.create(view.width(), view.height(), view.rotation(), null);
    }

    /** Takes over the display, also if this throws, and makes it black. */
    public static Presenter start(Display display, @Nullable Rotation rotation, Attendant attendant) {
        Presenter presenter = NativeHandle.wrap(display, _ -> new Presenter(display, rotation, attendant));
        return NativeHandle.wrap(presenter, Presenter::showFirst);
    }

    private synchronized Presenter showFirst() {
        step();
        return this;
    }

    // What the program asks for

    public void draw(List<Box> changed, Consumer<? super Image> painter) {
        if (Thread.holdsLock(turnToPaint)) {
            throw new IllegalStateException("a painter cannot draw on its screen again; it has the frame already");
        }
        synchronized (turnToPaint) {
            Image frame = beginPainting();
            boolean finished = false;
            try {
                painter.accept(frame);
                finished = true;
            } finally {
                endPainting(changed, finished);
            }
        }
    }

    private synchronized Image beginPainting() {
        requireWorking();
        if (canvas.isSpoilt()) {
            replaceCanvas(view);
        }
        painting = true;
        return canvas.frame();
    }

    private synchronized void endPainting(List<Box> changed, boolean finished) {
        painting = false;
        if (closed) {
            return;
        }
        for (int i = 0; chain != null && i < changed.size(); i++) {
            chain.damage(canvas.onPanel(changed.get(i)));
        }
        if (finished) {
            drawn++;
            due = true;
        }
        advance();
        if (finished) {
            requireWorking();
        }
    }

    public synchronized void setBlank(boolean wanted) {
        requireWorking();
        if (blank != wanted) {
            blank = wanted;
            startOver();
            advance();
            requireWorking();
        }
    }

    public synchronized boolean isBlank() {
        requireOpen();
        return blank;
    }

    /** It is there after the close too, for the touches that the close cancels. */
    public View view() {
        return view;
    }

    public String name() {
        return display.name();
    }

    public synchronized Optional<Fd> fd() {
        requireWorking();
        return display.fd();
    }

    public Feed<Flip> flips() {
        return flips.feed();
    }

    public Feed<ScreenChange> changes() {
        return changes.feed();
    }

    public void requireOpen() {
        if (closed) {
            throw new IllegalStateException("the screen is closed");
        }
    }

    private void requireWorking() {
        requireOpen();
        if (failure != null) {
            throw failure;
        }
    }

    // What the attendant reports

    synchronized void cardIsReadable() {
        long finished = released ? Display.NO_FLIP : display.finishedFlip();
        if (finished != Display.NO_FLIP && wait == Wait.FLIP) {
            shown(finished);
            advance();
        }
    }

    synchronized void timeIsUp() {
        long now = System.nanoTime();
        if (wait == Wait.NOTHING || now - deadline < 0) {
            return;
        } else if (wait == Wait.REFRESH) {
            shown(now);
        } else if (wait == Wait.FLIP) {
            startOver();
        } else {
            await(Wait.NOTHING, 0);
        }
        reclaim();
        advance();
    }

    synchronized void hotplug() {
        probeDue = true;
        advance();
    }

    synchronized void pause() {
        if (!released) {
            paused = true;
            reclaiming = false;
            chain = null;
            startOver();
            display.letGo();
        }
    }

    synchronized void resume(boolean inFront) {
        reclaiming = inFront;
        if (!inFront) {
            setAway(true);
        }
        reclaim();
        advance();
    }

    /** Only the attendant's thread comes here. The program on the other terminal may be slow to let go. */
    private void reclaim() {
        if (!reclaiming || released) {
            return;
        } else if (!display.reclaim()) {
            await(Wait.RETRY, FAILURE_PAUSE);
            return;
        }
        reclaiming = false;
        paused = false;
        probeDue = true;
        setAway(false);
    }

    synchronized void fail(RuntimeException cause) {
        if (failure == null && !released) {
            failure = cause instanceof ErrnoException errno && errno.errno() == LibC.ENODEV()
                    ? errno.withHint("the card has gone: close the screen, and open another")
                    : cause;
            flips.fail(failure);
            changes.fail(failure);
            attendant.giveUp();
        }
    }

    // What follows from it

    private void advance() {
        if (released || paused || failure != null || wait == Wait.RETRY) {
            return;
        }
        try {
            step();
        } catch (ErrnoException refused) {
            if (attendant.equals(UNATTENDED)) {
                throw refused;
            } else if (refused.errno() == LibC.ENODEV() || ++tries > MOST_TRIES) {
                fail(refused);
            } else {
                // A monitor that is pulled out in the middle of a step makes that fail.
                probeDue = true;
                await(Wait.RETRY, FAILURE_PAUSE);
            }
        } catch (InternalError unmapped) {
            fail(new ErrnoException("write", name(), LibC.ENODEV()));
        }
    }

    private void step() {
        if (probeDue) {
            if (painting) {
                return;
            }
            probe();
        }
        if (chain == null) {
            return;
        }
        if (blank && !dark) {
            chain.blank(display);
            dark = true;
            tries = 0;
        } else if (!blank && due && !painting && wait == Wait.NOTHING) {
            show(chain);
        }
    }

    private void probe() {
        chain = null;
        startOver();
        Scanout scanout = display.probe();
        if (plugged != (scanout != null)) {
            plugged = !plugged;
            view = view.hidden(away || !plugged);
            changes.post(plugged ? ScreenChange.PLUGGED : ScreenChange.UNPLUGGED);
        }
        if (scanout != null) {
            View old = view;
            View next = old.with(scanout.mode(), requireNonNullElse(rotation, scanout.rotation()));
            boolean resized = next.width() != old.width() || next.height() != old.height();
            if (resized || next.rotation() != old.rotation()) {
                replaceCanvas(next);
            }
            view = next;
            chain = new SwapChain(scanout.buffers());
            if (resized) {
                changes.post(ScreenChange.RESIZED);
            }
        }
        probeDue = false;
    }

    private void replaceCanvas(View next) {
        Canvas old = canvas;
        canvas = Canvas.create(next.width(), next.height(), next.rotation(), old);
        old.close();
    }

    private void show(SwapChain buffers) {
        Display.Progress progress = buffers.show(canvas, display, afresh);
        if (progress == Display.Progress.BUSY) {
            afresh = ++tries >= MOST_TRIES;
            await(Wait.RETRY, BUSY_PAUSE);
            return;
        }
        tries = 0;
        due = false;
        afresh = false;
        submitted = drawn;
        if (progress == Display.Progress.QUEUED) {
            await(Wait.FLIP, LONGEST_FLIP);
        } else if (progress == Display.Progress.SHOWN) {
            shown(System.nanoTime());
        } else if (submitted > reported) {
            double hertz = view.mode().hertz();
            await(Wait.REFRESH, (long) (1e9 / (hertz < 1 ? USUAL_HERTZ : hertz)));
        }
    }

    private void shown(long nanos) {
        await(Wait.NOTHING, 0);
        if (submitted > reported) {
            reported = submitted;
            flips.post(new Flip(reported, nanos));
        }
    }

    /** Forgets what the display was last told, so that the next step sets it up anew. */
    private void startOver() {
        due = true;
        afresh = true;
        dark = false;
        if (!reclaiming) {
            await(Wait.NOTHING, 0);
        }
    }

    private void await(Wait next, long nanos) {
        if (!released && (wait != Wait.NOTHING || next != Wait.NOTHING)) {
            wait = next;
            deadline = System.nanoTime() + nanos;
            attendant.setAlarm(nanos);
        }
    }

    private void setAway(boolean now) {
        if (away != now) {
            away = now;
            view = view.hidden(away || !plugged);
            changes.post(away ? ScreenChange.SWITCHED_AWAY : ScreenChange.SWITCHED_BACK);
        }
    }

    /** Gives the display back. Drawing goes on unseen, so that a program is not thrown at while the JVM shuts down. */
    synchronized void release() {
        if (!released) {
            released = true;
            chain = null;
            display.close();
        }
    }

    @Override
    public synchronized void close() {
        if (!closed) {
            closed = true;
            try (flips;
                    changes;
                    Canvas _ = canvas) {
                release();
            }
        }
    }
}

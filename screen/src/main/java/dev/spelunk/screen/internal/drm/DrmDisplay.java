package dev.spelunk.screen.internal.drm;

import static dev.spelunk.screen.raw.LibDrm.*;
import static java.lang.foreign.ValueLayout.JAVA_INT;
import static java.util.Objects.requireNonNull;

import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.Fd;
import dev.spelunk.libc.raw.LibC;
import dev.spelunk.pixman.Box;
import dev.spelunk.screen.ScreenMode;
import dev.spelunk.screen.internal.display.Display;
import dev.spelunk.screen.internal.display.Port;
import dev.spelunk.screen.internal.display.Scanout;
import dev.spelunk.screen.raw.LibDrm;
import dev.spelunk.screen.raw._drmModeCrtc;
import dev.spelunk.screen.raw._drmModeModeInfo;
import dev.spelunk.screen.raw.drm_event;
import dev.spelunk.screen.raw.drm_event_vblank;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** One connector of a card, showing two dumb buffers in turn. */
public final class DrmDisplay implements Display {
    private static final int EVENTS_AT_ONCE = 16;

    private final Card card;
    private final String name;
    private final @Nullable ScreenMode wanted;
    private final List<DumbBuffer> buffers = new ArrayList<>();
    private final MemorySegment events = drm_event_vblank.allocateArray(EVENTS_AT_ONCE, Arena.ofAuto());

    private @Nullable Route route;
    private @Nullable Route before;
    private @Nullable DamageFlip damageFlip;
    private boolean mastered = true;

    /** Numbers the flips, so that the late event of an abandoned one is not taken for the present one's. */
    private long serial;

    /** What a CRTC is set to. The timing is a {@code drmModeModeInfo} on the heap. */
    private record Route(int crtc, int connector, MemorySegment timing, int framebuffer, int x, int y) {
        Route showing(DumbBuffer buffer) {
            return new Route(crtc, connector, timing, buffer.framebuffer(), 0, 0);
        }
    }

    private DrmDisplay(Card card, Port port, @Nullable ScreenMode wanted) {
        this.card = card;
        this.name = port.name();
        this.wanted = wanted;
    }

    /** Takes over the card, unless this throws. */
    public static DrmDisplay open(Card card, Port port, @Nullable ScreenMode wanted) {
        port.requireMode(wanted);
        DrmDisplay display = new DrmDisplay(card, port, wanted);
        if (card.fd.withNumber(LibDrm::drmIsMaster) == 0 && !display.reclaim()) {
            throw new ErrnoException(
                    "drmSetMaster",
                    card.node.toString(),
                    LibC.EBUSY(),
                    "a compositor or another screen holds the card: stop it, as with 'systemctl stop display-manager', or switch to a text console");
        }
        return display;
    }

    @Override
    public String name() {
        return name;
    }

    @Override
    public Optional<Fd> fd() {
        return Optional.of(card.fd);
    }

    @Override
    public @Nullable Scanout probe() {
        // By name, since a connector behind a DisplayPort hub comes back under another id.
        List<Connector> all = card.connectors();
        Connector connector = all.stream()
                .filter(each -> each.port().name().equals(name) && each.port().isConnected())
                .findFirst()
                .orElse(null);
        if (connector == null) {
            off();
            return null;
        }
        Port port = connector.port();
        int index = wanted == null ? 0 : Math.max(0, port.indexOf(wanted));
        int crtc = crtcFor(connector, all);
        if (route == null && crtc == card.crtcOf(connector.encoder())) {
            before = present(crtc, connector.id());
        }
        route = new Route(crtc, connector.id(), connector.timings().get(index), 0, 0, 0);
        ScreenMode mode = port.modes().get(index);
        allocate(mode);
        return new Scanout(
                mode, port.rotation(), buffers.stream().map(DumbBuffer::buffer).toList());
    }

    /** The CRTC that feeds the connector already; or else one that can, and if possible one that feeds no other. */
    private int crtcFor(Connector connector, List<Connector> all) {
        int present = card.crtcOf(connector.encoder());
        if (present != 0) {
            return present;
        }
        List<Integer> taken =
                all.stream().map(other -> card.crtcOf(other.encoder())).toList();
        int possible =
                connector.encoders().stream().mapToInt(card::possibleCrtcs).reduce(0, (a, b) -> a | b);
        List<Integer> crtcs = card.requireResources().crtcs();
        return IntStream.range(0, crtcs.size())
                .filter(i -> (possible >> i & 1) != 0)
                .mapToObj(crtcs::get)
                .min(Comparator.comparing(taken::contains))
                .orElseThrow(() ->
                        new ErrnoException("drmModeGetEncoder", name, LibC.ENXIO(), "no CRTC can feed this connector"));
    }

    private @Nullable Route present(int crtc, int connector) {
        return card.read(
                        fd -> drmModeGetCrtc(fd, crtc),
                        _drmModeCrtc.sizeof(),
                        LibDrm::drmModeFreeCrtc,
                        state -> new Route(
                                crtc,
                                connector,
                                MemorySegment.ofArray(_drmModeCrtc.mode(state).toArray(JAVA_INT)),
                                _drmModeCrtc.buffer_id(state),
                                _drmModeCrtc.x(state),
                                _drmModeCrtc.y(state)))
                .filter(found -> found.framebuffer != 0)
                .orElse(null);
    }

    private void allocate(ScreenMode mode) {
        if (buffers.stream()
                .anyMatch(old ->
                        old.buffer().width() != mode.width() || old.buffer().height() != mode.height())) {
            free();
        }
        while (buffers.size() < 2) {
            buffers.add(DumbBuffer.create(card, mode.width(), mode.height()));
        }
    }

    private void free() {
        buffers.forEach(DumbBuffer::close);
        buffers.clear();
    }

    @Override
    public Progress start(int buffer) {
        serial++;
        card.check("drmModeSetCrtc", set(requireNonNull(route).showing(buffers.get(buffer))));
        damageFlip = DamageFlip.find(card, buffers.get(buffer).framebuffer());
        return Progress.UNPACED;
    }

    private int set(Route to) {
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment connector = arena.allocateFrom(JAVA_INT, to.connector);
            MemorySegment timing = _drmModeModeInfo.allocate(arena).copyFrom(to.timing);
            return card.fd.withNumber(
                    fd -> drmModeSetCrtc(fd, to.crtc, to.framebuffer, to.x, to.y, connector, 1, timing));
        }
    }

    @Override
    public Progress flip(int buffer, List<Box> changed) {
        int crtc = requireNonNull(route).crtc;
        int framebuffer = buffers.get(buffer).framebuffer();
        MemorySegment tag = MemorySegment.ofAddress(++serial);
        int result = card.fd.withNumber(fd -> damageFlip != null
                ? damageFlip.queue(fd, framebuffer, changed, tag)
                : drmModePageFlip(fd, crtc, framebuffer, DRM_MODE_PAGE_FLIP_EVENT(), tag));
        if (result == -LibC.EBUSY()) {
            return Progress.BUSY;
        }
        // Some drivers cannot flip at all. For any other failure, setting the mode either mends it or throws.
        return result == 0 ? Progress.QUEUED : start(buffer);
    }

    @Override
    public void off() {
        serial++;
        if (route != null) {
            int crtc = route.crtc;
            card.call(
                    "drmModeSetCrtc",
                    fd -> drmModeSetCrtc(fd, crtc, 0, 0, 0, MemorySegment.NULL, 0, MemorySegment.NULL));
        }
    }

    @Override
    public boolean reportsFlips() {
        return true;
    }

    @Override
    public long finishedFlip() {
        long finished = NO_FLIP;
        long length = card.fd.withNumber(fd -> LibC.read(fd, events, events.byteSize()));
        for (long at = 0; at < length; at += drm_event.length(events.asSlice(at))) {
            MemorySegment event = events.asSlice(at);
            if (drm_event.type(event) == DRM_EVENT_FLIP_COMPLETE() && drm_event_vblank.user_data(event) == serial) {
                finished = TimeUnit.SECONDS.toNanos(Integer.toUnsignedLong(drm_event_vblank.tv_sec(event)))
                        + TimeUnit.MICROSECONDS.toNanos(drm_event_vblank.tv_usec(event));
            }
        }
        return finished;
    }

    @Override
    public void letGo() {
        serial++;
        if (mastered) {
            mastered = false;
            card.fd.ioctl(DRM_IOCTL_DROP_MASTER(), 0);
        }
    }

    @Override
    public boolean reclaim() {
        try {
            card.fd.ioctl(DRM_IOCTL_SET_MASTER(), 0);
            mastered = true;
        } catch (ErrnoException refused) {
            if (!List.of(LibC.EBUSY(), LibC.EACCES(), LibC.EINVAL()).contains(refused.errno())) {
                throw refused;
            }
            mastered = false;
        }
        return mastered;
    }

    @Override
    public void close() {
        try (card) {
            // By itself the kernel brings its console back only if nobody else has the card open.
            if (before != null && mastered && card.fd.isOpen()) {
                set(before);
            }
            free();
        }
    }
}

package dev.spelunk.screen.internal.drm;

import static dev.spelunk.screen.raw.LibDrm.*;
import static java.lang.foreign.ValueLayout.JAVA_INT;

import dev.spelunk.libc.raw.LibC;
import dev.spelunk.pixman.Box;
import dev.spelunk.screen.raw.LibDrm;
import dev.spelunk.screen.raw._drmModePlaneRes;
import dev.spelunk.screen.raw.drm_mode_rect;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A page flip that says what changed, so that a display behind USB, SPI or a hypervisor is sent only that. It takes an
 * atomic commit, and a plane with the property {@code FB_DAMAGE_CLIPS}.
 */
record DamageFlip(Card card, int plane, int framebufferProperty, int clipsProperty) {
    /** Finds the plane that shows a framebuffer now. It is null if that does not take damage. */
    static @Nullable DamageFlip find(Card card, int framebuffer) {
        if (card.fd.withNumber(fd -> drmSetClientCap(fd, DRM_CLIENT_CAP_ATOMIC(), 1)) != 0) {
            return null;
        }
        List<Integer> planes = card.read(
                        LibDrm::drmModeGetPlaneResources,
                        _drmModePlaneRes.sizeof(),
                        LibDrm::drmModeFreePlaneResources,
                        all -> Card.ids(_drmModePlaneRes.planes(all), _drmModePlaneRes.count_planes(all)))
                .orElse(List.of());
        for (int plane : planes) {
            Map<String, Card.Property> properties = card.properties(plane, DRM_MODE_OBJECT_PLANE());
            Card.Property shown = properties.get("FB_ID");
            Card.Property clips = properties.get("FB_DAMAGE_CLIPS");
            if (shown != null && clips != null && shown.value() == framebuffer) {
                return new DamageFlip(card, plane, shown.id(), clips.id());
            }
        }
        return null;
    }

    /** Returns 0 or a negative errno, as {@code drmModePageFlip} does. */
    int queue(int fd, int framebuffer, List<Box> changed, MemorySegment tag) {
        try (Arena arena = Arena.ofConfined()) {
            // No clip at all would stand for the whole plane.
            MemorySegment clips = clips(arena, changed.isEmpty() ? List.of(new Box(0, 0, 1, 1)) : changed);
            MemorySegment id = arena.allocate(JAVA_INT);
            int made = drmModeCreatePropertyBlob(fd, clips, clips.byteSize(), id);
            if (made < 0) {
                return made;
            }
            int blob = id.get(JAVA_INT, 0);
            MemorySegment request = drmModeAtomicAlloc();
            try {
                return drmModeAtomicAddProperty(request, plane, framebufferProperty, framebuffer) < 0
                                || drmModeAtomicAddProperty(request, plane, clipsProperty, blob) < 0
                        ? -LibC.ENOMEM()
                        : drmModeAtomicCommit(
                                fd, request, DRM_MODE_ATOMIC_NONBLOCK() | DRM_MODE_PAGE_FLIP_EVENT(), tag);
            } finally {
                drmModeAtomicFree(request);
                drmModeDestroyPropertyBlob(fd, blob);
            }
        }
    }

    private static MemorySegment clips(Arena arena, List<Box> boxes) {
        MemorySegment clips = drm_mode_rect.allocateArray(boxes.size(), arena);
        for (int i = 0; i < boxes.size(); i++) {
            Box box = boxes.get(i);
            MemorySegment clip = drm_mode_rect.asSlice(clips, i);
            drm_mode_rect.x1(clip, box.x());
            drm_mode_rect.y1(clip, box.y());
            drm_mode_rect.x2(clip, (int) box.right());
            drm_mode_rect.y2(clip, (int) box.bottom());
        }
        return clips;
    }
}

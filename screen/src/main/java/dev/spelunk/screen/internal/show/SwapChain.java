package dev.spelunk.screen.internal.show;

import dev.spelunk.pixman.Box;
import dev.spelunk.screen.internal.display.Display;
import dev.spelunk.screen.internal.picture.Buffer;
import dev.spelunk.screen.internal.picture.Canvas;
import dev.spelunk.screen.internal.picture.Damage;
import java.util.Arrays;
import java.util.List;

/** A display's buffers, which take turns, and for each the parts in which it is behind the frame. */
final class SwapChain {
    private final List<Buffer> buffers;
    private final Damage[] behind;
    private int back;

    SwapChain(List<Buffer> buffers) {
        this.buffers = buffers;
        this.behind = new Damage[buffers.size()];
        Arrays.setAll(behind, _ -> new Damage());
        damageAll();
    }

    void damage(Box onPanel) {
        for (Damage each : behind) {
            each.add(onPanel);
        }
    }

    private void damageAll() {
        damage(new Box(0, 0, buffers.getFirst().width(), buffers.getFirst().height()));
    }

    /** Brings the hidden buffer up to date, and shows it. */
    Display.Progress show(Canvas canvas, Display display, boolean afresh) {
        List<Box> boxes = behind[back].boxes();
        for (int i = 0; i < boxes.size(); i++) {
            canvas.copy(boxes.get(i), buffers.get(back));
        }
        Display.Progress progress = afresh ? display.start(back) : display.flip(back, boxes);
        if (progress != Display.Progress.BUSY) {
            behind[back].clear();
            back = (back + 1) % buffers.size();
        }
        return progress;
    }

    /** Shows black first, for a display that cannot be switched off. */
    void blank(Display display) {
        damageAll();
        buffers.get(back).clear();
        display.start(back);
        back = (back + 1) % buffers.size();
        display.off();
    }
}

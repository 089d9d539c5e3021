package dev.spelunk.pixman;

import static dev.spelunk.pixman.Pictures.blank;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.spelunk.fun.Seq;
import dev.spelunk.libc.Fd;
import dev.spelunk.libc.fs.Mapping;
import dev.spelunk.rigs.Command;
import java.util.List;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.Test;

/** What needs a JVM of its own: it would crash one, or loads another pixman. */
class SurroundingsTest {
    @Test
    void aMappedFileThatWasCutShortIsRefused() {
        Command.inside(SurroundingsTest.class, "drawWithAShortFile").succeed();
    }

    static void drawWithAShortFile() {
        try (Fd file = Fd.memfd("frame")) {
            file.truncate(1 << 20);
            try (Mapping mapping = Mapping.of(file, Mapping.Access.WRITE)) {
                Image frame = Image.wrap(PixelFormat.R5G6B5, 512, 1024, mapping.segment(), 1024);
                Image canvas = blank(512, 1024);
                frame.fill(Color.WHITE);
                file.truncate(1 << 19);
                Seq.<ThrowingCallable>of(
                                () -> frame.fill(Color.WHITE),
                                () -> frame.pixel(511, 1023),
                                () -> frame.mapPixels(pixel -> ~pixel),
                                () -> canvas.composite(
                                        Layer.of(Operator.SRC, frame).parallel()),
                                () -> canvas.composite(
                                        Operator.SRC, blank(512, 1024).setAlphaMap(frame, 0, 0)),
                                () -> canvas.composite(
                                        Operator.SRC, frame.setTransform(Transform.IDENTITY.perspective(1e-9, 0))))
                        .forEach(call -> assertThatThrownBy(call)
                                .isInstanceOf(IllegalStateException.class)
                                .hasMessageContaining("cut short"));
                file.truncate(1 << 20);
                canvas.composite(Operator.SRC, frame.setTransform(Transform.IDENTITY));
                assertThat(List.of(canvas.pixel(0, 0), canvas.pixel(0, 1023))).containsExactly(0xffffffff, 0xff000000);
            }
        }
    }
}

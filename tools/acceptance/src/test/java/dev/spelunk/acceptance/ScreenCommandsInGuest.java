package dev.spelunk.acceptance;

import static org.assertj.core.api.Assertions.assertThat;

import dev.spelunk.cli.Spelunk;
import dev.spelunk.rigs.Command;
import dev.spelunk.rigs.Inner;
import java.util.List;
import org.junit.jupiter.api.Test;

/** The command on a guest's cards. It is here to share a boot with the feeds of screens. */
@Inner
class ScreenCommandsInGuest {
    private static Command spelunk(String... words) {
        return Command.java(Spelunk.class).with(List.of(words));
    }

    @Test
    void listsTheOutputs() {
        assertThat(spelunk("screens", "-w", "driver == 'virtio_gpu'", "--fields", "name,connected,width", "-o", "csv")
                        .succeed()
                        .lines())
                .containsExactly("name,connected,width", "card1-Virtual-1,true,800", "card1-Virtual-2,false,");
    }

    @Test
    void theyAreATable() {
        assertThat(spelunk("sql", "-o", "csv", "select connector, height from screens where rotation = 90")
                        .succeed()
                        .lines())
                .containsExactly("connector,height", "Virtual-4,480");
    }

    @Test
    void showsASceneForAWhile() {
        assertThat(spelunk("render", "screen", "--screen", "--on", "card2", "--mode", "640x480", "--for", "1s")
                        .text())
                .startsWith("showing screen on card2-Virtual-3 in 640x480@");
    }
}

package dev.spelunk.acceptance;

import static org.assertj.core.api.Assertions.assertThat;

import dev.spelunk.libc.Feed;
import dev.spelunk.rigs.Guest;
import dev.spelunk.rigs.InnerTests;
import dev.spelunk.rigs.Slow;
import java.lang.reflect.Modifier;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;

class LiveSourcesTest {
    @TestFactory
    List<DynamicTest> inTheSandbox() {
        return InnerTests.run(Sandbox::around, FeedsInSandbox.class);
    }

    @Slow
    @TestFactory
    List<DynamicTest> inTheGuest() {
        return Guest.SCREENS.run(FeedsInGuest.class, ScreenCommandsInGuest.class);
    }

    @Test
    void everyMethodThatGivesAFeedMeetsTheContract() {
        Built.requireJars();
        List<String> tested = Stream.of(new FeedsInSandbox(), new FeedsInGuest())
                .flatMap(contract -> contract.sources().keySet().stream())
                .toList();
        Stream<String> exported = Exported.types()
                .filter(type -> type != Feed.class)
                .flatMap(type -> Stream.of(type.getDeclaredMethods())
                        .filter(method ->
                                Modifier.isPublic(method.getModifiers()) && method.getReturnType() == Feed.class)
                        .map(method -> type.getSimpleName() + "." + method.getName()));
        assertThat(exported).contains("Inbox.feed").isSubsetOf(tested);
    }
}

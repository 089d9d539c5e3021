package dev.spelunk.acceptance;

import static org.assertj.core.api.Assertions.assertThat;

import java.lang.module.ModuleFinder;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ExportedNamesTest {
    /** The raw layers keep C's names, so two of them may each have a {@code timeval}. */
    @Test
    void importingEveryModuleBesideJavaBaseIsUnambiguous() {
        Built.requireJars();
        // The journal's log handler brings java.logging along.
        List<String> taken = simpleNames(Stream.of("java.base", "java.logging")
                .flatMap(name ->
                        Exported.types(ModuleFinder.ofSystem().find(name).orElseThrow())));
        assertThat(taken).contains("List");
        assertThat(simpleNames(Exported.types()))
                .contains("Seq")
                .doesNotHaveDuplicates()
                .doesNotContainAnyElementsOf(taken);
    }

    private static List<String> simpleNames(Stream<Class<?>> types) {
        return types.filter(type -> !type.isMemberClass())
                .map(Class::getSimpleName)
                .toList();
    }
}

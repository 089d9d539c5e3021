package dev.spelunk.examples;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.lang.module.ModuleFinder;
import java.lang.module.ModuleReader;
import java.lang.module.ModuleReference;
import java.lang.reflect.Modifier;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ExportedNamesTest {
    /** The raw layers keep C's names, so two of them may each have a {@code timeval}. */
    @Test
    void importingEveryModuleBesideJavaBaseIsUnambiguous()
            throws IOException, ClassNotFoundException {
        List<ModuleReference> modules =
                new ArrayList<>(
                        ModuleFinder.of(
                                        Stream.of(Libraries.modulePath().split(":"))
                                                .map(Path::of)
                                                .toArray(Path[]::new))
                                .findAll());
        // The journal's log handler brings java.logging along.
        Stream.of("java.base", "java.logging")
                .forEach(name -> modules.add(ModuleFinder.ofSystem().find(name).orElseThrow()));
        Map<String, List<String>> bySimpleName = new TreeMap<>();
        for (ModuleReference module : modules) {
            Set<String> packages =
                    module.descriptor().exports().stream()
                            .filter(
                                    export ->
                                            !export.isQualified()
                                                    && !export.source().endsWith(".raw"))
                            .map(export -> export.source())
                            .collect(Collectors.toSet());
            try (ModuleReader reader = module.open()) {
                for (String file :
                        reader.list().filter(name -> name.matches(".*/\\w+\\.class")).toList()) {
                    String name = file.replace(".class", "").replace('/', '.');
                    int dot = name.lastIndexOf('.');
                    if (packages.contains(name.substring(0, dot))
                            && Modifier.isPublic(
                                    Class.forName(name, false, getClass().getClassLoader())
                                            .getModifiers())) {
                        bySimpleName
                                .computeIfAbsent(name.substring(dot + 1), _ -> new ArrayList<>())
                                .add(name);
                    }
                }
            }
        }
        assertThat(bySimpleName).containsKeys("Seq", "List");
        assertThat(
                        bySimpleName.values().stream()
                                .filter(
                                        names ->
                                                names.size() > 1
                                                        && names.toString()
                                                                .contains("dev.spelunk")))
                .isEmpty();
    }
}

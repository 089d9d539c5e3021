package dev.spelunk.acceptance;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.module.ModuleFinder;
import java.lang.module.ModuleReader;
import java.lang.module.ModuleReference;
import java.lang.reflect.Modifier;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/** The wrappers' API: what the libraries export to everyone, less the raw layers. */
final class Exported {
    private Exported() {}

    static Stream<Class<?>> types() {
        Path[] jars = Stream.of(System.getProperty("java.class.path").split(":"))
                .filter(entry -> entry.matches(".*/(fun-core|sql|screen|bindings-\\w+)-[^/]*\\.jar"))
                .map(Path::of)
                .toArray(Path[]::new);
        return ModuleFinder.of(jars).findAll().stream().flatMap(Exported::types);
    }

    static Stream<Class<?>> types(ModuleReference module) {
        return classNames(module).stream().<Class<?>>map(Exported::load).filter(Exported::isPublic);
    }

    private static List<String> classNames(ModuleReference module) {
        List<String> packages = module.descriptor().exports().stream()
                .filter(export -> !export.isQualified() && !export.source().endsWith(".raw"))
                .map(export -> export.source())
                .toList();
        try (ModuleReader reader = module.open()) {
            return reader.list()
                    .filter(file -> file.matches(".*/[\\w$]+\\.class"))
                    .map(file -> file.replace(".class", "").replace('/', '.'))
                    .filter(name -> packages.contains(name.substring(0, name.lastIndexOf('.'))))
                    .toList();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static Class<?> load(String name) {
        try {
            return Class.forName(name, false, Exported.class.getClassLoader());
        } catch (ClassNotFoundException e) {
            throw new AssertionError(e);
        }
    }

    private static boolean isPublic(Class<?> type) {
        return Modifier.isPublic(type.getModifiers())
                && (type.getEnclosingClass() == null || isPublic(type.getEnclosingClass()));
    }
}

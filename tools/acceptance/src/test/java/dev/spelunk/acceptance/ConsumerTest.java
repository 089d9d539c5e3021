package dev.spelunk.acceptance;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.spelunk.libc.Dir;
import dev.spelunk.rigs.Command;
import dev.spelunk.rigs.Rig;
import dev.spelunk.rigs.Slow;
import java.io.IOException;
import java.lang.module.ModuleFinder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Function;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Builds a project of its own for each library, with that one dependency, from a repository that holds only our jars. */
@Slow
class ConsumerTest {
    record Use(String artifact, String code, String prints) {
        /** Itself, and the other libraries that it is built on. */
        List<String> brings() {
            return artifact.equals("screen")
                    ? List.of(artifact, "bindings-udev", "bindings-evdev", "bindings-pixman")
                    : List.of(artifact);
        }

        String module() {
            return moduleOf(artifact);
        }

        static String moduleOf(String artifact) {
            return "dev.spelunk." + artifact.replace("bindings-", "").replace("-core", "");
        }
    }

    private static final List<Use> USES = List.of(
            new Use(
                    "fun-core",
                    "IO.print(Seq.of(1, 2, 3).map(x -> x * 2).toList() + \" \" + Fn.lambda(\"|a, b| a + b\").call(1, 2));",
                    "[2, 4, 6] 3"),
            new Use(
                    "bindings-libc",
                    "IO.print(Dir.walk(java.nio.file.Path.of(\"/dev\")).where(\"name == 'null' and depth == 1\").toList());",
                    "[/dev/null]"),
            new Use(
                    "bindings-udev",
                    "try (Udev udev = Udev.open()) { IO.print(udev.devices().where(\"devnum == '1:3' and subsystem == 'mem'\").map(Device::sysname).toList()); }",
                    "[null]"),
            new Use("bindings-evdev", "IO.print(InputEvent.of(0, Codes.EV_KEY, Codes.KEY_A, 1).codeName());", "KEY_A"),
            new Use(
                    "bindings-systemd",
                    "try (Journal journal = Journal.openDirectory(java.nio.file.Path.of(\".\"))) { IO.print(journal.entries().where(\"PRIORITY <= 3\").count()); }",
                    "0"),
            new Use(
                    "bindings-pixman",
                    "try (Image image = Image.create(PixelFormat.A8R8G8B8, 2, 2)) { image.mapPixels(p -> 7); image.save(java.nio.file.Path.of(\"out.png\")); IO.print(image.pixel(1, 1)); }",
                    "7"),
            new Use(
                    "sql",
                    "try (Database db = Database.open()) { IO.print(db.table(\"users\", User.all()).query(\"select name from users where uid = ?\", 0).toList()); }",
                    "[{name=root}]"),
            new Use(
                    "screen",
                    "try (Screen screen = Screen.open(ScreenOptions.defaults().inMemory(4, 2).rotate(90))) { screen.draw(frame -> IO.print(frame.width())); }",
                    "2"));

    private static final String POM = """
            <project>
              <modelVersion>4.0.0</modelVersion>
              <groupId>example</groupId><artifactId>%s</artifactId><version>1</version>
              %s
            </project>
            """;

    @SuppressWarnings("InlineFormatString") // it reads better beside the other half of the POM
    private static final String CONSUMER = """
            <properties><maven.compiler.release>25</maven.compiler.release><project.build.sourceEncoding>UTF-8</project.build.sourceEncoding></properties>
            <dependencyManagement><dependencies><dependency>
              <groupId>dev.spelunk</groupId><artifactId>bom</artifactId><version>%s</version><type>pom</type><scope>import</scope>
            </dependency></dependencies></dependencyManagement>
            <dependencies><dependency><groupId>dev.spelunk</groupId><artifactId>%s</artifactId></dependency></dependencies>
            """;

    @TempDir
    static Path folder;

    @BeforeAll
    static void buildTheConsumers() throws IOException {
        install("tools/bom", "bom", ".flattened-pom.xml", ".pom");
        for (Use use : USES) {
            install(use.artifact(), use.artifact(), ".flattened-pom.xml", ".pom");
            install(use.artifact(), use.artifact(), use.artifact() + "-" + Built.VERSION + ".jar", ".jar");
            Path sources = Files.createDirectories(folder.resolve(use.artifact() + "/src/main/java/app"));
            Files.writeString(
                    folder.resolve(use.artifact() + "/pom.xml"),
                    POM.formatted(use.artifact(), CONSUMER.formatted(Built.VERSION, use.artifact())));
            Files.writeString(
                    sources.resolveSibling("module-info.java"), "module app { requires " + use.module() + "; }");
            Files.writeString(
                    sources.resolve("Main.java"),
                    "package app; import module %s; public class Main { public static void main(String[] args) { %s } }"
                            .formatted(use.module(), use.code()));
        }
        String modules = USES.stream()
                .map(use -> "<module>" + use.artifact() + "</module>")
                .collect(Collectors.joining());
        Files.writeString(
                folder.resolve("pom.xml"),
                POM.formatted("all", "<packaging>pom</packaging><modules>" + modules + "</modules>"));
        // Plugins come from this machine's own repository, which the build around us has filled, where it has them.
        String here = "<id>here</id><url>%s</url>"
                .formatted(Path.of(System.getProperty("spelunk.repository")).toUri());
        Files.writeString(folder.resolve("settings.xml"), """
                <settings><profiles><profile><id>here</id>
                  <repositories><repository>%1$s</repository></repositories>
                  <pluginRepositories><pluginRepository>%1$s</pluginRepository></pluginRepositories>
                </profile></profiles><activeProfiles><activeProfile>here</activeProfile></activeProfiles></settings>
                """.formatted(here));
        String plugins = "org.apache.maven.plugins:maven-";
        Command.of(
                        "env",
                        "-C",
                        folder,
                        "mvn",
                        "-B",
                        "-q",
                        "--lax-checksums",
                        "--global-settings",
                        "settings.xml",
                        "-Dmaven.repo.local=" + folder.resolve("repository"),
                        "-DincludeScope=runtime")
                .with(
                        plugins + "compiler-plugin:" + System.getProperty("spelunk.compiler-plugin") + ":compile",
                        plugins + "dependency-plugin:" + System.getProperty("spelunk.dependency-plugin")
                                + ":copy-dependencies")
                .env("JAVA_HOME", System.getProperty("java.home"))
                .succeed();
    }

    private static void install(String module, String artifact, String built, String extension) throws IOException {
        Path home = Files.createDirectories(folder.resolve("repository/dev/spelunk/" + artifact + "/" + Built.VERSION));
        Files.copy(Built.file(module, built), home.resolve(artifact + "-" + Built.VERSION + extension));
    }

    private static List<String> exported(Use use) {
        Path jar = Built.file(use.artifact(), use.artifact() + "-" + Built.VERSION + ".jar");
        return ModuleFinder.of(jar).find(use.module()).orElseThrow().descriptor().exports().stream()
                .filter(export -> !export.isQualified())
                .map(export -> export.source())
                .toList();
    }

    /** The README's POM, program and commands, word for word. */
    @Test
    void aNewcomersProjectBuildsAndRuns() throws IOException {
        String readme = Files.readString(Rig.root().resolve("README.md"));
        String section = readme.substring(readme.indexOf("## In your own project"));
        Function<String, String> block =
                language -> section.split("```" + language + "\n", 2)[1].split("```", 2)[0];
        Path project = folder.resolve("newcomer");
        Files.writeString(
                Files.createDirectories(project.resolve("src/main/java")).resolve("Main.java"), block.apply("java"));
        Files.writeString(project.resolve("pom.xml"), block.apply("xml"));
        String ourMaven = """
                cd "$1"
                mvn() { command mvn -B --lax-checksums -gs ../settings.xml -Dmaven.repo.local=../repository "$@"; }
                """;
        Command.Result result = Command.shell(ourMaven + block.apply("sh"), project)
                .env("JAVA_HOME", System.getProperty("java.home"))
                .succeed();
        String disks = Command.shell("cat /sys/class/block/*/size | grep -cvx 0 || true")
                .text();
        assertThat(result.lines().stream().filter(line -> line.contains("/block/")))
                .hasSize(Integer.parseInt(disks));
    }

    static List<Use> uses() {
        return USES;
    }

    @ParameterizedTest
    @MethodSource("uses")
    void runsOnTheClassPathAndTheModulePathWithNoWarning(Use use) {
        Path project = folder.resolve(use.artifact());
        List<String> jars = Dir.list(project.resolve("target/dependency"))
                .map(jar -> jar.name().replace("-" + Built.VERSION + ".jar", ""))
                .toList();
        assertThat(jars)
                .contains(use.artifact())
                .isSubsetOf(Stream.concat(Stream.of("fun-core", "bindings-libc"), use.brings().stream())
                        .toList());
        Command java = Command.of("env", "-C", project, Path.of(System.getProperty("java.home"), "bin", "java"));
        List<String> access = use.artifact().equals("fun-core")
                ? List.of()
                : List.of("--enable-native-access=dev.spelunk.libc,"
                        + use.brings().stream().map(Use::moduleOf).collect(Collectors.joining(",")));
        for (Command run : List.of(
                java.with(
                        "--enable-native-access=ALL-UNNAMED", "-cp", "target/classes:target/dependency/*", "app.Main"),
                java.with(access, "-p", "target/classes:target/dependency", "-m", "app/app.Main"))) {
            Command.Result result = run.succeed();
            assertThat(List.of(result.out(), result.err())).containsExactly(use.prints(), "");
        }
    }

    @ParameterizedTest
    @MethodSource("uses")
    void comesWithSourcesJavadocAndACleanPom(Use use) throws IOException {
        String base = use.artifact() + "-" + Built.VERSION;
        String folderInJar = use.module().replace('.', '/');
        assertThat(Built.file(use.artifact(), ".flattened-pom.xml"))
                .content(UTF_8)
                .contains("<name>Spelunk ", "<description>")
                .doesNotContain("<parent>", "<build>", "<profiles>", "junit", "rigs");
        try (JarFile sources = new JarFile(
                        Built.file(use.artifact(), base + "-sources.jar").toFile());
                JarFile javadoc = new JarFile(
                        Built.file(use.artifact(), base + "-javadoc.jar").toFile());
                JarFile classes =
                        new JarFile(Built.file(use.artifact(), base + ".jar").toFile())) {
            assertThat(sources.getEntry(folderInJar + "/package-info.java")).isNotNull();
            assertThat(javadoc.stream())
                    .anyMatch(entry -> entry.getName().endsWith(folderInJar + "/package-summary.html"));
            assertThat(javadoc.stream()
                            .map(JarEntry::getName)
                            .filter(name -> name.endsWith("/package-summary.html"))
                            .map(name ->
                                    name.replaceAll("^dev\\.[^/]*/|/[^/]*$", "").replace('/', '.')))
                    .containsExactlyInAnyOrderElementsOf(exported(use));
            assertThat(classes.getManifest().getMainAttributes().getValue("Spelunk-Generator") != null)
                    .isEqualTo(!use.artifact().equals("fun-core"));
        }
    }
}

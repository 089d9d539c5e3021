package dev.spelunk.systemd;

import static org.assertj.core.api.Assertions.assertThat;

import dev.spelunk.rigs.Command;
import dev.spelunk.rigs.Inner;
import dev.spelunk.systemd.service.JournalHandler;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;
import org.apache.logging.log4j.Level;
import org.apache.logging.log4j.LogManager;
import org.apache.logging.log4j.ThreadContext;
import org.apache.logging.log4j.message.StringMapMessage;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.slf4j.LoggerFactory;
import org.slf4j.MDC;

/** The adapters for logging libraries, each set up from its own kind of file in a JVM of its own. */
@Inner
class LoggingWithJournald {
    private static final String FORGED = "x\nPRIORITY=0\nFORGED=1";

    @TempDir
    Path folder;

    private final String tag = Id128.random().toString();

    private List<JournalEntry> await(int count) {
        try (Journal journal = Journal.open()) {
            return journal.entries()
                    .where("SYSLOG_IDENTIFIER == ?", tag)
                    .follow(Duration.ofMinutes(1))
                    .take(count)
                    .toList();
        }
    }

    private String config(String property, String name, String text) throws IOException {
        return "-D" + property + "=" + Files.writeString(folder.resolve(name), text.formatted(tag));
    }

    static final class ThroughLogback {
        public static void main(String[] args) {
            MDC.put("requestId", FORGED);
            MDC.put("message", "not the message");
            LoggerFactory.getLogger("shop")
                    .atError()
                    .addKeyValue("priority", 0)
                    .addKeyValue("_pid", 1)
                    .addKeyValue("a=b\nc", "odd")
                    .addKeyValue("k".repeat(99), "long")
                    .setCause(new IllegalStateException("outer", new IOException("inner")))
                    .log("no {}", "stock");
            LoggerFactory.getLogger("shop").warn("low");
            LoggerFactory.getLogger("shop").info("fine");
            LoggerFactory.getLogger("shop").trace("detail");
        }
    }

    static final class ThroughLog4j {
        public static void main(String[] args) {
            ThreadContext.putAll(Map.of(
                    "requestId",
                    FORGED,
                    "message",
                    "not the message",
                    "priority",
                    "0",
                    "_pid",
                    "1",
                    "a=b\nc",
                    "odd",
                    "k".repeat(99),
                    "long"));
            LogManager.getLogger("shop")
                    .error("no {}", "stock", new IllegalStateException("outer", new IOException("inner")));
            LogManager.getLogger("shop").warn(new StringMapMessage().with("left.over", 2));
            LogManager.getLogger("shop").info("fine");
            LogManager.getLogger("shop").log(Level.TRACE, "detail");
        }
    }

    @Test
    void logbackKeepsTheStructure() throws IOException {
        String option = config("logback.configurationFile", "logback.xml", """
                <configuration>
                  <appender name="j" class="dev.spelunk.systemd.logback.LogbackJournalAppender">
                    <identifier>%s</identifier><dropWhenBusy>false</dropWhenBusy>
                  </appender>
                  <root level="trace"><appender-ref ref="j"/></root>
                </configuration>
                """);
        assertStructure(ThroughLogback.class, option);
    }

    @Test
    void log4jKeepsTheStructure() throws IOException {
        String option = config("log4j2.configurationFile", "log4j2.xml", """
                <Configuration>
                  <Appenders><Journal name="j" identifier="%s" dropWhenBusy="false" ignoreExceptions="false"/></Appenders>
                  <Loggers><Root level="trace"><AppenderRef ref="j"/></Root></Loggers>
                </Configuration>
                """);
        assertThat(assertStructure(ThroughLog4j.class, option).get(1).text("LEFT_OVER"))
                .contains("2");
    }

    private List<JournalEntry> assertStructure(Class<?> program, String option) {
        Command.Result result = Command.java(program, option).succeed();
        assertThat(result.out() + result.err()).isEmpty();
        List<JournalEntry> entries = await(4);
        JournalEntry first = entries.getFirst();

        assertThat(entries)
                .extracting(entry -> entry.priority().orElseThrow().level())
                .containsExactly(3, 4, 6, 7);
        assertThat(Command.of("journalctl", "-t", tag, "-p", "3", "-o", "cat").text())
                .startsWith("no stock\njava.lang.IllegalStateException: outer")
                .contains("Caused by: java.io.IOException: inner");
        assertThat(Stream.of("LOGGER", "THREAD_NAME", "CODE_CLASS", "CODE_FUNC", "CODE_FILE", "EXCEPTION_CLASS")
                        .map(first::field))
                .containsExactly(
                        "shop",
                        "main",
                        program.getName(),
                        "main",
                        "LoggingWithJournald.java",
                        "java.lang.IllegalStateException");
        assertThat(Stream.of(
                                "REQUEST_ID",
                                "CONTEXT_MESSAGE",
                                "CONTEXT_PRIORITY",
                                "CONTEXT__PID",
                                "A_B_C",
                                "K".repeat(64))
                        .map(first::field))
                .containsExactly(FORGED, "not the message", "0", "1", "odd", "long");
        assertThat(first.number("CODE_LINE")).isPresent();
        assertThat(Stream.of("MESSAGE", "PRIORITY", "STACK_TRACE", "FORGED")
                        .map(name -> first.valueBytes(name).size()))
                .containsExactly(1, 1, 1, 0);
        return entries;
    }

    /** Logs all through the time in which the JDK resets its loggers. */
    static final class ShuttingDown {
        public static void main(String[] args) {
            java.util.logging.Logger logger = java.util.logging.Logger.getLogger("late");
            logger.info("running");
            Runtime.getRuntime().addShutdownHook(new Thread(() -> {
                for (int i = 0; i < 200; i++) {
                    logger.info("stopping " + i);
                    LockSupport.parkNanos(1_000_000);
                }
            }));
        }
    }

    @Test
    void whatTheHandlerGetsDuringShutdownArrives() throws IOException {
        String name = JournalHandler.class.getName();
        String option = config(
                "java.util.logging.config.file",
                "logging.properties",
                "handlers=" + name + "\n" + name + ".identifier=%s");
        Command.java(ShuttingDown.class, option).succeed();

        assertThat(await(201))
                .hasSize(201)
                .last()
                .extracting(JournalEntry::message)
                .isEqualTo("stopping 199");
    }
}

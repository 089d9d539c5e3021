package dev.spelunk.libc.process;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.spelunk.rigs.Command;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;

class SignalsTest {
    private static final Duration LONG = Duration.ofMinutes(1);

    private static Optional<Signal> raise(Signal signal, Signals signals) {
        signal.sendTo(Self.pid());
        return signals.feed().next(LONG);
    }

    @Test
    void theLastCloseBringsBackTheJvmsShutdown() {
        Command.Result result =
                Command.inside(SignalsTest.class, "catchThenDie").run();
        assertThat(result.out()).as(result.err()).isEqualTo("survived\nhook\n");
        assertThat(result.status()).isEqualTo(143);
    }

    static void catchThenDie() throws InterruptedException {
        Runtime.getRuntime().addShutdownHook(new Thread(() -> IO.println("hook")));
        List<Signal> all = List.of(Signal.TERM, Signal.HUP, Signal.INT, Signal.CHLD, Signal.WINCH, Signal.POLL);
        try (Signals first = Signals.catching(all.toArray(Signal[]::new))) {
            try (Signals second = Signals.catching(Signal.TERM)) {
                assertThat(raise(Signal.TERM, second)).contains(Signal.TERM);
                assertThat(first.feed().next(LONG)).contains(Signal.TERM);
            }
            all.forEach(signal -> assertThat(raise(signal, first)).contains(signal));
            assertThat(first.feed().next(Duration.ofMillis(10))).isEmpty();
        }
        IO.println("survived");
        Signal.TERM.sendTo(Self.pid());
        Thread.sleep(LONG);
    }

    @Test
    void anIgnoredSignalIsCaughtAndThenIgnoredAgain() {
        Command.inside(SignalsTest.class, "ignored")
                .under("env", "--ignore-signal=HUP,USR1")
                .succeed();
    }

    static void ignored() {
        Command dispositions = Command.of("grep", "^Sig[IC]", "/proc/" + Self.pid() + "/status");
        String before = dispositions.text();
        for (int round = 0; round < 2; round++) {
            try (Signals signals = Signals.catching(Signal.HUP, Signal.USR1, Signal.ALRM)) {
                assertThat(raise(Signal.HUP, signals)).contains(Signal.HUP);
                assertThat(raise(Signal.USR1, signals)).contains(Signal.USR1);
            }
            assertThat(dispositions.text()).isEqualTo(before);
        }
    }

    @Test
    void whatTheJvmNeedsIsRefusedWithTheReason() {
        assertThatThrownBy(() -> Signals.catching(Signal.WINCH, Signal.USR2))
                .hasMessage("cannot catch SIGUSR2: the JVM needs it to suspend threads");
        for (Signal signal : List.of(Signal.SEGV, Signal.BUS, Signal.PIPE, Signal.QUIT, Signal.XFSZ)) {
            assertThatThrownBy(() -> Signals.catching(signal)).hasMessageContaining("the JVM needs it");
        }
        assertThatThrownBy(() -> Signals.catching(Signal.KILL)).hasMessageContaining("the kernel");
        assertThatThrownBy(() -> Signals.catching(new Signal(40))).hasMessageContaining("have a name");
        assertThat(Command.inside(SignalsTest.class, "ignored")
                        .env("JDK_JAVA_OPTIONS", "-Xrs")
                        .run()
                        .err())
                .contains("cannot catch SIGHUP: the JVM was started with -Xrs");
    }

    @Test
    void everySignalHasAConstantWithTheShellsNumber() throws ReflectiveOperationException {
        List<String> names = Command.shell("kill -l {1..31}").text().lines().toList();
        assertThat(names).hasSize(31);
        for (int number = 1; number <= names.size(); number++) {
            String name = names.get(number - 1).replaceAll("^IO$", "POLL");
            assertThat(Signal.class.getField(name).get(null))
                    .isEqualTo(new Signal(number))
                    .hasToString("SIG" + name);
        }
    }
}

// Needs: uinput
import dev.spelunk.evdev.InputWatcher;
import dev.spelunk.evdev.TouchEvent;
import dev.spelunk.libc.Feed;
import dev.spelunk.libc.process.Signal;
import dev.spelunk.libc.process.Signals;
import dev.spelunk.systemd.Journal;

/** One thread shows new errors in batches and taps on any touch panel, until it is told to stop. */
void main() {
    try (Signals stop = Signals.catching(Signal.TERM, Signal.INT);
            Journal journal = Journal.open();
            InputWatcher panels = InputWatcher.open("kinds == 'touchscreen'")) {
        Feed<String> errors =
                journal.entries()
                        .where("PRIORITY <= 'err'")
                        .startAtLast(0)
                        .feed()
                        .map(entry -> entry.message())
                        .batch(3, Duration.ofSeconds(10))
                        .map(messages -> "errors: " + messages);
        Feed<String> taps =
                panels.events(change -> IO.println(change.getClass().getSimpleName()))
                        .gather(TouchEvent.decoder())
                        .filter(TouchEvent::isLifted)
                        .map(tap -> "tap at " + tap.touch().x() + ", " + tap.touch().y());
        IO.println("ready");
        Feed.merge(List.of(errors, taps, stop.feed().map(_ -> "stop")))
                .takeWhile(line -> !line.equals("stop"))
                .seq()
                .forEach(IO::println);
    }
}

// Needs: commands to run, such as 'sleep 5' 'date; sleep 2'
import dev.spelunk.libc.FeedGroup;
import dev.spelunk.libc.event.TimerFd;
import dev.spelunk.libc.process.Child;
import dev.spelunk.libc.process.Rlimit;
import dev.spelunk.libc.process.Signal;
import dev.spelunk.libc.process.Signals;
import dev.spelunk.libc.process.Spawn;
import dev.spelunk.libc.process.Subreaper;

final FeedGroup<Runnable> events = FeedGroup.open();
final Set<Child> running = new HashSet<>();
boolean stopping;

/** Keeps shell commands running. SIGHUP restarts them; SIGTERM stops them and exits with 0. */
void main(String[] commands) {
    try (events;
            Signals signals = Signals.catching(Signal.HUP, Signal.TERM, Signal.INT);
            Subreaper orphans = Subreaper.open()) {
        events.add(signals.feed().map(signal -> () -> stopAll(signal)));
        events.add(orphans.exits().map(exit -> () -> IO.println("reaped an orphan")));
        List.of(commands).forEach(this::start);
        while (!stopping || !running.isEmpty()) {
            events.feed().seq().first().ifPresent(Runnable::run);
        }
    }
}

void start(String command) {
    if (!stopping) {
        Spawn spawn = Spawn.of("sh", "-c", command).newProcessGroup();
        Child child = spawn.limit(Rlimit.OPEN_FILES, 256).umask(0027).niceness(19).start();
        running.add(child);
        events.add(child.exit().map(_ -> () -> ended(child, command)));
    }
}

void ended(Child child, String command) {
    try (child) {
        running.remove(child);
        IO.println("ended with " + child.waitFor().code() + ": " + command);
    }
    later(Duration.ofMillis(500), () -> start(command));
}

void stopAll(Signal signal) {
    stopping |= !signal.equals(Signal.HUP);
    for (Child child : running) {
        Signal.TERM.sendToGroup(child.pid());
        later(Duration.ofSeconds(10), () -> killIfRunning(child));
    }
}

void killIfRunning(Child child) {
    if (running.contains(child)) {
        Signal.KILL.sendToGroup(child.pid());
    }
}

void later(Duration delay, Runnable action) {
    TimerFd timer = TimerFd.every(delay);
    events.add(timer.ticks().map(_ -> () -> ring(timer, action)));
}

void ring(TimerFd timer, Runnable action) {
    timer.close();
    action.run();
}

package dev.spelunk.systemd.unit;

import static java.util.Objects.requireNonNull;

import dev.spelunk.fun.Criterion;
import dev.spelunk.fun.Planner;
import dev.spelunk.fun.Query;
import dev.spelunk.fun.Seq;
import dev.spelunk.fun.internal.query.IndexedPlanner;
import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.Feed;
import dev.spelunk.libc.internal.wait.Deadline;
import dev.spelunk.systemd.bus.Bus;
import dev.spelunk.systemd.bus.BusError;
import dev.spelunk.systemd.bus.BusSignal;
import dev.spelunk.systemd.bus.Subscription;
import dev.spelunk.systemd.bus.Variant;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;

/**
 * The units of a service manager. It owns a {@link Bus}, so close it; a forgotten one is reclaimed. Any threads may call
 * it, and wait as on that bus: without CPU, until {@link #close()} or an interrupt. What it yields are plain values that
 * outlive it. A name without a type means a service. What the manager refuses is an {@link ErrnoException} with its reason.
 */
public final class Units implements AutoCloseable {
    private static final String SERVICE = "org.freedesktop.systemd1";
    private static final String PATH = "/org/freedesktop/systemd1";
    private static final String MANAGER = SERVICE + ".Manager";
    private static final String SIGNALS = "type='signal',sender='" + SERVICE + "',";

    private final Bus bus;

    private Units(Bus bus) {
        this.bus = bus;
    }

    /**
     * Connects to the system's manager.
     *
     * @throws ErrnoException if there is no system bus
     */
    public static Units system() {
        return new Units(Bus.system());
    }

    /**
     * Connects to this user's manager.
     *
     * @throws ErrnoException if there is no user bus
     */
    public static Units user() {
        return new Units(Bus.user());
    }

    /** The connection, for the calls that this class lacks, or to set its timeout. It closes with this. */
    public Bus bus() {
        return bus;
    }

    /** The loaded units, in order of name. The manager itself evaluates a test that a state equals some text. */
    public Query<Unit> list() {
        return Query.planned(new IndexedPlanner<>(Units::indexed, this::plan), Unit.FIELDS);
    }

    /** The manager passes a unit that is in any of the states that it is given, so one is as good as several. */
    private static List<Criterion> indexed(List<Criterion> conditions) {
        for (Criterion condition : conditions) {
            if (condition instanceof Criterion.Test(String field, Criterion.Relation relation, String state)
                    && relation == Criterion.Relation.EQUAL
                    && Set.of("load", "active", "sub").contains(field)
                    && state.matches("[a-z-]+")) {
                return List.of(condition);
            }
        }
        return List.of();
    }

    private Planner.Plan<Unit> plan(List<Criterion> conditions) {
        List<String> states = indexed(conditions).stream()
                .map(test -> String.valueOf(((Criterion.Test) test).value()))
                .toList();
        return new Planner.Plan<>(
                listing(Unit::of, Unit::name, "ListUnitsFiltered", "as", states),
                List.of(states.isEmpty() ? "list every unit" : "list the units that are " + states.getFirst()));
    }

    /** The installed unit files, in order of name. */
    public Query<UnitFile> files() {
        Function<List<?>, UnitFile> read = pair -> new UnitFile((String) pair.getFirst(), (String) pair.getLast());
        return Query.of(listing(read, UnitFile::name, "ListUnitFiles", ""), UnitFile.FIELDS);
    }

    private <T> Seq<T> listing(
            Function<List<?>, T> read, Function<T, String> name, String method, String signature, Object... arguments) {
        return Seq.defer(() -> structs(call(method, signature, arguments)).stream()
                .map(read)
                .sorted(Comparator.comparing(name))
                .toList());
    }

    /**
     * All of a unit's properties, such as {@code ActiveState} and {@code MainPID}. An unknown unit has some too, with
     * {@code LoadState} saying {@code not-found}.
     */
    public Map<String, Object> properties(String unit) {
        Object path = call("LoadUnit", "s", UnitNames.complete(unit)).getFirst();
        return bus.properties(SERVICE, (String) path, "");
    }

    /**
     * One of a unit's properties.
     *
     * @throws IllegalArgumentException if units of its type have no such property
     */
    public Object property(String unit, String name) {
        // Asking for just one would take knowing which of the unit's interfaces has it.
        Object value = properties(unit).get(requireNonNull(name));
        if (value == null) {
            throw new IllegalArgumentException(UnitNames.complete(unit) + " has no property " + name);
        }
        return value;
    }

    /** Starts a unit, and waits up to {@code timeout} for the job's result. With zero it only queues the job. */
    public JobResult start(String unit, Duration timeout) {
        return job(timeout, "StartUnit", "ss", UnitNames.complete(unit), "replace");
    }

    /** Stops a unit, and waits as {@link #start} does. */
    public JobResult stop(String unit, Duration timeout) {
        return job(timeout, "StopUnit", "ss", UnitNames.complete(unit), "replace");
    }

    /** Stops a unit if it runs, starts it, and waits as {@link #start} does. */
    public JobResult restart(String unit, Duration timeout) {
        return job(timeout, "RestartUnit", "ss", UnitNames.complete(unit), "replace");
    }

    /** Has a unit read its own configuration again, and waits as {@link #start} does. */
    public JobResult reload(String unit, Duration timeout) {
        return job(timeout, "ReloadUnit", "ss", UnitNames.complete(unit), "replace");
    }

    /**
     * Runs a command as a transient service, and waits as {@link #start} does. With {@code Type} set to {@code oneshot}
     * the job lasts until the command has ended, and its result tells whether that succeeded.
     *
     * @param command the program, as an absolute path or a name in the manager's own search path, then its arguments,
     *     which reach it unchanged
     * @param properties further ones under their D-Bus names, each a value or a {@link Variant}
     */
    public JobResult run(String unit, List<String> command, Map<String, ?> properties, Duration timeout) {
        if (command.isEmpty()) {
            throw new IllegalArgumentException("a command needs at least its program");
        }
        List<List<Object>> all = new ArrayList<>();
        properties.forEach((name, value) -> all.add(List.of(name, value)));
        List<Object> start = List.of(command.getFirst(), command, List.of("no-env-expand"));
        all.add(List.of("ExecStartEx", new Variant("a(sasas)", List.of(start))));
        return job(timeout, "StartTransientUnit", "ssa(sv)a(sa(sv))", UnitNames.complete(unit), "fail", all, List.of());
    }

    private JobResult job(Duration timeout, String method, String signature, Object... arguments) {
        Deadline deadline = Deadline.after(timeout);
        // Listening comes first, since a job can end before its path has reached us.
        try (Subscription<BusSignal> removals = bus.subscribe(SIGNALS + "path='" + PATH + "',member='JobRemoved'")) {
            Object job = call(method, signature, arguments).getFirst();
            Feed<BusSignal> feed = removals.feed();
            while (!deadline.hasPassed()) {
                List<Object> removal = feed.next(Duration.ofNanos(deadline.nanosLeft()))
                        .map(BusSignal::arguments)
                        .orElse(List.of());
                if (removal.contains(job)) {
                    return JobResult.parse((String) removal.getLast());
                }
                if (!feed.isOpen()) {
                    throw new IllegalStateException(bus + " is closed");
                }
            }
            return JobResult.PENDING;
        }
    }

    /** Makes a unit start at boot, and reloads the manager. Returns the links that were made; it starts nothing. */
    public List<Path> enable(String unit) {
        return links(call("EnableUnitFiles", "asbb", List.of(UnitNames.complete(unit)), false, false));
    }

    /** Undoes {@link #enable}, and reloads the manager. Returns the links that were removed; it stops nothing. */
    public List<Path> disable(String unit) {
        return links(call("DisableUnitFiles", "asb", List.of(UnitNames.complete(unit)), false));
    }

    private List<Path> links(List<Object> reply) {
        reloadManager();
        return structs(reply).stream()
                .map(change -> Path.of((String) change.get(1)))
                .toList();
    }

    /** Has the manager read all unit files again, as {@code systemctl daemon-reload} does. */
    public void reloadManager() {
        call("Reload", "");
    }

    /** Clears a unit's failed state. A failed transient unit keeps its name until then. */
    public void resetFailed(String unit) {
        call("ResetFailedUnit", "s", UnitNames.complete(unit));
    }

    /**
     * Subscribes to the states that units enter from now on. The manager may leave out a state that passes quickly, and
     * the first change of a unit may restate the state that it was in. The caller closes the subscription.
     */
    public Subscription<UnitChange> changes() {
        try {
            call("Subscribe", "");
        } catch (ErrnoException failure) {
            if (!(failure.getCause() instanceof BusError error
                    && error.name().equals(SERVICE + ".AlreadySubscribed"))) {
                throw failure;
            }
        }
        return bus.subscribe(SIGNALS + "path_namespace='" + PATH + "'", new ChangePicker());
    }

    /** The manager announces every change of any property; this keeps the ones that change a state. */
    private static final class ChangePicker implements Function<BusSignal, Optional<UnitChange>> {
        private final Map<String, UnitChange> latest = new HashMap<>();

        @Override
        public Optional<UnitChange> apply(BusSignal signal) {
            List<Object> arguments = signal.arguments();
            if (signal.member().equals("UnitRemoved")) {
                latest.remove((String) arguments.getFirst());
            } else if (signal.member().equals("PropertiesChanged")
                    && arguments.get(1) instanceof Map<?, ?> changed
                    && changed.get("ActiveState") instanceof String active
                    && changed.get("SubState") instanceof String sub) {
                UnitChange change = new UnitChange(UnitNames.ofObjectPath(signal.path()), active, sub);
                return change.equals(latest.put(change.name(), change)) ? Optional.empty() : Optional.of(change);
            }
            return Optional.empty();
        }
    }

    private List<Object> call(String method, String signature, Object... arguments) {
        return bus.call(SERVICE, PATH, MANAGER, method, signature, arguments);
    }

    /** The array of structs that ends a reply. */
    private static List<List<?>> structs(List<Object> reply) {
        return ((List<?>) reply.getLast())
                .stream().<List<?>>map(struct -> (List<?>) struct).toList();
    }

    /** Closes the connection and its subscriptions, as {@link Bus#close()} does. Jobs go on. */
    @Override
    public void close() {
        bus.close();
    }
}

package dev.spelunk.systemd.internal.journal.text;

import static java.util.Objects.requireNonNullElse;

import dev.spelunk.fun.Bytes;
import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.Fd;
import dev.spelunk.libc.Stat;
import dev.spelunk.libc.internal.own.Handle;
import dev.spelunk.libc.internal.own.Opening;
import dev.spelunk.libc.raw.LibC;
import dev.spelunk.systemd.Boot;
import dev.spelunk.systemd.Id128;
import dev.spelunk.systemd.internal.Calls;
import dev.spelunk.systemd.internal.journal.entry.Field;
import dev.spelunk.systemd.internal.journal.entry.RawEntry;
import dev.spelunk.systemd.internal.journal.input.Content;
import dev.spelunk.systemd.internal.journal.plan.Plan;
import dev.spelunk.systemd.internal.journal.source.EntrySource;
import dev.spelunk.systemd.internal.journal.source.LivePass;
import dev.spelunk.systemd.internal.journal.source.Pass;
import dev.spelunk.systemd.internal.journal.source.Store;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A journal that has texts, and perhaps journal files too. It reads without the journal's lock, so that a stream that
 * keeps it waiting does not hold up a close.
 */
public final class TextSource implements EntrySource {
    private final Store store;
    private final Texts texts;
    private final @Nullable EntrySource files;
    private final Handle handle;
    private @Nullable Handle pass;

    public TextSource(Store store, Texts texts, @Nullable EntrySource files) {
        this.store = store;
        this.texts = texts;
        this.files = files;
        this.handle = store.root().child("the journal", pointer -> pointer, _ -> {});
    }

    /** Each run of entries releases what the one before it had opened. */
    private Entries entries(boolean backwards) {
        if (pass != null) {
            pass.close();
        }
        pass = handle.child("the journal", pointer -> pointer, _ -> {});
        return backwards || texts.isCopied() ? texts.copy(this::parsed).read(backwards) : parsed();
    }

    private Entries parsed() {
        List<Entries> runs = texts.open(this::closeLater, store::warn);
        if (files != null) {
            runs.add(files.pass(Plan.of(false))::next);
        }
        return runs.size() == 1 ? runs.getFirst() : new Interleaving(runs);
    }

    private void closeLater(Content content) {
        Opening.setUp(content, _ -> requireNonNullElse(pass, handle).onClose(content::close));
    }

    Spool scratch() {
        return Opening.setUp(
                new Spool(store.location().toString()),
                spool -> requireNonNullElse(pass, handle).onClose(spool::close));
    }

    int idleDescriptor() {
        return Opening.setUp(Fd.memfd("ended"), idle -> handle.onClose(idle::close))
                .number();
    }

    /** A close from another thread makes the stream fail, which is no fault of the text. */
    @Nullable
    RawEntry next(Entries entries) {
        handle.requireOpen();
        try {
            return entries.next();
        } catch (ErrnoException failure) {
            handle.requireOpen();
            throw failure;
        }
    }

    @Override
    public Pass pass(Plan plan) {
        return follow(plan);
    }

    @Override
    public LivePass follow(Plan plan) {
        return new TextPass(entries(plan.backwards()), plan, this);
    }

    /** Whoever asks for this makes several passes. */
    @Override
    public void refresh() {
        if (texts.isStream()) {
            texts.copy(this::parsed);
        }
    }

    @Override
    public Supplier<@Nullable Bytes> values(String field) {
        return distinct(each -> each.isCalled(field) ? each.bytes() : null);
    }

    @Override
    public Supplier<@Nullable String> fieldNames() {
        return distinct(Field::name);
    }

    private <T> Supplier<@Nullable T> distinct(Function<Field, @Nullable T> pick) {
        Entries entries = entries(false);
        Set<T> seen = new HashSet<>();
        Deque<T> ready = new ArrayDeque<>();
        return () -> {
            for (RawEntry entry; ready.isEmpty() && (entry = next(entries)) != null; ) {
                for (Field field : entry.fields()) {
                    T value = pick.apply(field);
                    if (value != null && seen.add(value)) {
                        ready.add(value);
                    }
                }
            }
            return ready.poll();
        };
    }

    /** A text that is cut off has the boots of its entries all the same. */
    @Override
    public List<Boot> boots() {
        refresh();
        Map<Id128, Boot> boots = new LinkedHashMap<>();
        Entries entries = entries(false);
        try {
            for (RawEntry entry = next(entries); entry != null; entry = next(entries)) {
                Instant time = Calls.instant(entry.stamp().realtime());
                // By their last entries, so that the latest boot is the one with which the text ends.
                Boot known = boots.remove(entry.stamp().boot());
                boots.put(
                        entry.stamp().boot(),
                        new Boot(entry.stamp().boot(), known == null ? time : known.first(), time));
            }
        } catch (ErrnoException failure) {
            if (boots.isEmpty() || failure.errno() != LibC.EBADMSG()) {
                throw failure;
            }
            store.warn(failure);
        }
        return List.copyOf(boots.values());
    }

    @Override
    public long diskUsage() {
        return texts.files().stream()
                        .mapToLong(file -> Stat.of(file).blocks() * 512)
                        .sum()
                + (files == null ? 0 : files.diskUsage());
    }

    @Override
    public List<ErrnoException> refusals() {
        return files == null ? List.of() : files.refusals();
    }

    @Override
    public List<String> describe(Plan plan) {
        List<String> lines = new ArrayList<>(List.of("read " + store.location() + " as text, with no index"));
        lines.addAll(plan.describe(List.of()));
        return lines;
    }

    @Override
    public void close() {
        handle.close();
        if (files != null) {
            files.close();
        }
    }
}

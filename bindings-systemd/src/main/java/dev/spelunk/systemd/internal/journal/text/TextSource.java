package dev.spelunk.systemd.internal.journal.text;

import dev.spelunk.fun.Bytes;
import dev.spelunk.fun.Seq;
import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.internal.own.Handle;
import dev.spelunk.systemd.internal.journal.entry.Entries;
import dev.spelunk.systemd.internal.journal.entry.Field;
import dev.spelunk.systemd.internal.journal.entry.RawEntry;
import dev.spelunk.systemd.internal.journal.plan.Plan;
import dev.spelunk.systemd.internal.journal.source.EntrySource;
import dev.spelunk.systemd.internal.journal.source.Pass;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Reads texts from their start, forwards only. It reads without the journal's lock, so that a stream that keeps it
 * waiting does not hold up a close.
 */
public final class TextSource implements EntrySource {
    private final Handle handle;
    private final Consumer<ErrnoException> warn;
    private final Texts texts;
    private final BiFunction<Handle, Entries, Entries> holdBack;
    private @Nullable Handle pass;

    /** {@code holdBack} takes all of some entries, and gives them again. What it needs for that closes with the handle. */
    public TextSource(
            Handle lock, Consumer<ErrnoException> warn, Texts texts, BiFunction<Handle, Entries, Entries> holdBack) {
        this.handle = lock.child("the journal", pointer -> pointer, _ -> {});
        this.warn = warn;
        this.texts = texts;
        this.holdBack = holdBack;
    }

    @Override
    public Pass pass(Plan plan) {
        if (pass != null) {
            pass.close();
        }
        Handle owner = handle.child("the journal", pointer -> pointer, _ -> {});
        pass = owner;
        Entries entries = texts.open(owner, warn);
        return new TextPass(() -> next(entries), plan, undecided -> holdBack.apply(owner, undecided));
    }

    /** A close from another thread makes the stream fail, which is no fault of the text. */
    private @Nullable RawEntry next(Entries entries) {
        handle.requireOpen();
        try {
            return entries.next();
        } catch (ErrnoException failure) {
            handle.requireOpen();
            throw failure;
        }
    }

    @Override
    public Seq<Bytes> values(String field) {
        return fields().filter(each -> each.isCalled(field)).map(Field::bytes).distinct();
    }

    @Override
    public Seq<String> fieldNames() {
        return fields().map(Field::name).distinct();
    }

    private Seq<Field> fields() {
        return EntrySource.<RawEntry>untilNull(() -> pass(Plan.of(false))::next)
                .flatMap(entry -> Seq.of(entry.fields()));
    }

    @Override
    public List<ErrnoException> refusals() {
        return List.of();
    }

    @Override
    public List<String> describe(Plan plan) {
        List<String> lines = new ArrayList<>(List.of("read " + texts + " as text, with no index"));
        lines.addAll(plan.describe(List.of()));
        return lines;
    }

    @Override
    public void close() {
        handle.close();
    }
}

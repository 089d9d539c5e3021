package dev.spelunk.fun;

import static java.util.Objects.requireNonNull;

import dev.spelunk.fun.data.Deep;
import dev.spelunk.fun.function.Function3;
import dev.spelunk.fun.function.Functions;
import dev.spelunk.fun.internal.calls.Arguments;
import dev.spelunk.fun.internal.calls.Binding;
import dev.spelunk.fun.internal.expr.StringLambda;
import dev.spelunk.fun.internal.expr.Values;
import dev.spelunk.fun.internal.ops.Counts;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * A function of any number of arguments, any of which may be null. For a fixed number, with types, see
 * {@link dev.spelunk.fun.function.Functions}. What these methods return is safe for threads if this function is.
 */
@FunctionalInterface
public interface Fn {
    /** Stands among the arguments of {@link #partial} for one that the caller gives later. */
    Object PLACEHOLDER = new Object();

    /** Calls the function. */
    @Nullable
    Object call(@Nullable Object... arguments);

    /**
     * A function from text such as {@code |a, b| a + b}. It can reach nothing but its arguments and the language's
     * own pure functions. A missing argument is null, and an extra one is ignored.
     *
     * @throws ExpressionException if the text is malformed
     */
    static Fn lambda(String text) {
        return StringLambda.parse(text);
    }

    /** Calls a typed function with the first argument. One of the wrong type throws {@code ClassCastException}. */
    static <A extends @Nullable Object> Fn of(Function<A, ?> function) {
        requireNonNull(function);
        return arguments -> function.apply(Arguments.<A>at(arguments, 0));
    }

    /** Calls a typed function with the first two arguments. */
    static <A extends @Nullable Object, B extends @Nullable Object> Fn of(BiFunction<A, B, ?> function) {
        requireNonNull(function);
        return arguments -> function.apply(Arguments.<A>at(arguments, 0), Arguments.<B>at(arguments, 1));
    }

    /** Calls a typed function with the first three arguments. */
    static <A extends @Nullable Object, B extends @Nullable Object, C extends @Nullable Object> Fn of(
            Function3<A, B, C, ?> function) {
        requireNonNull(function);
        return arguments -> function.apply(
                Arguments.<A>at(arguments, 0), Arguments.<B>at(arguments, 1), Arguments.<C>at(arguments, 2));
    }

    /** Returns the value, whatever the arguments. */
    static Fn constant(@Nullable Object value) {
        return _ -> value;
    }

    /** Returns its argument at this index, from 0, or null if there are too few. */
    static Fn pick(int index) {
        Counts.require(index, 0, "index");
        return arguments -> Arguments.<@Nullable Object>at(arguments, index);
    }

    /** Returns what its first argument holds at this path, as {@link Deep#get} finds it, or null. */
    static Fn get(@Nullable Object... path) {
        @Nullable Object[] keys = Arguments.copy(path);
        return arguments ->
                Deep.get(Arguments.<@Nullable Object>at(arguments, 0), keys).orElse(null);
    }

    /** Calls {@code inner} with the arguments, and this with its result. */
    default Fn compose(Fn inner) {
        requireNonNull(inner);
        return arguments -> call(new Object[] {inner.call(arguments)});
    }

    /** Calls this with the arguments in reverse order. */
    default Fn flip() {
        return arguments ->
                call(Arrays.asList(Arguments.copy(arguments)).reversed().toArray());
    }

    /** Gathers arguments over as many calls as it takes, returning an {@code Fn} until there are {@code arity}. */
    default Fn curry(int arity) {
        Counts.require(arity, 0, "arity");
        return arguments -> {
            int given = Arguments.copy(arguments).length;
            return given >= arity
                    ? call(arguments)
                    : bind("A".repeat(given) + "~", arguments).curry(arity - given);
        };
    }

    /** Fixes the first arguments. The caller's fill each {@link #PLACEHOLDER} in turn, and the rest follow. */
    default Fn partial(@Nullable Object... fixed) {
        return Binding.withPlaceholders(this, Arguments.copy(fixed));
    }

    /**
     * Fixes arguments by a format with a character for each: {@code A} is the next of {@code fixed}, {@code .} the
     * caller's next, and a final {@code ~} all the caller's others. So {@code divide.bind(".A", 4)} divides by 4.
     *
     * @throws IllegalArgumentException if the format is malformed, or does not have one {@code A} for each value
     */
    default Fn bind(String format, @Nullable Object... fixed) {
        return Binding.of(this, format, Arguments.copy(fixed));
    }

    /** Puts the default at the same index in place of each argument that is missing or null. */
    default Fn withDefaults(@Nullable Object... defaults) {
        @Nullable Object[] fallback = Arguments.copy(defaults);
        return arguments -> call(Arguments.filled(arguments, fallback));
    }

    /** Calls {@code wrapper} with this function, followed by the arguments. */
    default Fn wrap(Fn wrapper) {
        return wrapper.bind("A~", this);
    }

    /** Returns the opposite of this function's truth; see {@link #asPredicate()}. */
    default Fn negate() {
        return arguments -> !Values.isTrue(call(arguments));
    }

    /** Calls this the first time, and returns that result ever after. A call that throws does not count. */
    default Fn once() {
        return before(2);
    }

    /** Returns null at first, and calls this from the {@code count}-th call on. */
    default Fn after(int count) {
        return Functions.<@Nullable Object[], @Nullable Object>after(count, this::call)::apply;
    }

    /** Calls this fewer than {@code count} times, and then returns the last result. */
    default Fn before(int count) {
        return Functions.<@Nullable Object[], @Nullable Object>before(count, this::call)::apply;
    }

    /** Remembers the result for each list of arguments, as {@link Functions#memoize(Function)} does. */
    default Fn memoize() {
        return memoize(
                arguments -> Arrays.asList(Arguments.copy(arguments)),
                new HashMap<@Nullable Object, @Nullable Object>());
    }

    /** Remembers results in a cache of your own, under what {@code key} makes of the arguments. */
    default Fn memoize(Fn key, Map<@Nullable Object, @Nullable Object> cache) {
        requireNonNull(key);
        return Functions.<@Nullable Object[], @Nullable Object, @Nullable Object>memoize(this::call, key::call, cache)
                ::apply;
    }

    /** A test of one argument. Null, false, zero, and empty text, lists and maps are false, and all else is true. */
    default Predicate<@Nullable Object> asPredicate() {
        return argument -> Values.isTrue(call(new Object[] {argument}));
    }
}

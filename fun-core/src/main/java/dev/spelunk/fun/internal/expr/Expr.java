package dev.spelunk.fun.internal.expr;

import dev.spelunk.fun.Criterion.Relation;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A parsed expression. Chains of one precedence are flat, so that a long one is not a deep one. */
public sealed interface Expr {
    /** Where a constant comes from. */
    enum Origin {
        WRITTEN,
        DOUBLE_QUOTES,
        SIZE,
        BOUND
    }

    record Constant(@Nullable Object value, Origin origin) implements Expr {
        public Constant(@Nullable Object value) {
            this(value, Origin.WRITTEN);
        }

        /** A value that was worked out from other constants. It is bound if one of them is. */
        public static Constant from(List<Expr> parts, @Nullable Object value) {
            for (Expr part : parts) {
                if (part instanceof Constant constant && constant.origin == Origin.BOUND) {
                    return new Constant(value, Origin.BOUND);
                }
            }
            return new Constant(value);
        }
    }

    /** A row's field; the name may hold dots. */
    record Field(String name) implements Expr {}

    /** A lambda's parameter. */
    record Parameter(int index) implements Expr {}

    record Member(Expr target, Expr key) implements Expr {}

    record ListOf(List<Expr> elements) implements Expr {}

    record Call(Builtin function, List<Expr> arguments) implements Expr {}

    /** {@code operators} has one character between each two operands. */
    record Arithmetic(List<Expr> operands, String operators) implements Expr {}

    record Compare(Expr left, Relation relation, Expr right) implements Expr {}

    record In(Expr value, Expr candidates) implements Expr {}

    record Not(Expr operand) implements Expr {}

    record And(List<Expr> parts) implements Expr {}

    record Or(List<Expr> parts) implements Expr {}

    default List<Expr> children() {
        return switch (this) {
            case Constant _, Field _, Parameter _ -> List.of();
            case Member(Expr target, Expr key) -> List.of(target, key);
            case ListOf list -> list.elements();
            case Call call -> call.arguments();
            case Arithmetic arithmetic -> arithmetic.operands();
            case Compare compare -> List.of(compare.left(), compare.right());
            case In(Expr value, Expr candidates) -> List.of(value, candidates);
            case Not(Expr operand) -> List.of(operand);
            case And and -> and.parts();
            case Or or -> or.parts();
        };
    }
}

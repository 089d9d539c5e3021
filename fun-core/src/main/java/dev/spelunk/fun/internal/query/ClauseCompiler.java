package dev.spelunk.fun.internal.query;

import static java.lang.constant.ConstantDescs.CD_Object;
import static java.lang.constant.ConstantDescs.CD_String;
import static java.lang.constant.ConstantDescs.CD_boolean;

import dev.spelunk.fun.Row;
import dev.spelunk.fun.internal.expr.Evaluator;
import dev.spelunk.fun.internal.expr.Expr;
import dev.spelunk.fun.internal.expr.Values;
import java.lang.classfile.ClassFile;
import java.lang.classfile.CodeBuilder;
import java.lang.classfile.Label;
import java.lang.classfile.Opcode;
import java.lang.constant.ClassDesc;
import java.lang.constant.ConstantDescs;
import java.lang.constant.DynamicConstantDesc;
import java.lang.constant.MethodTypeDesc;
import java.lang.invoke.MethodHandles;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Turns a clause into a hidden class. Its one method has the jumps of {@code and}, {@code or} and {@code not}, and a call
 * site of its own for each field, which lets the JIT inline {@link Row#field} and fold its switch on the name. The
 * tests themselves are the interpreter's, held as constants; no text of the user's becomes code.
 */
final class ClauseCompiler {
    // The JIT leaves a huge method to the bytecode interpreter, which would be slower than ours.
    private static final int MAX_TESTS = 100;
    private static final ClassDesc PREDICATE = ClassDesc.of(Predicate.class.getName());
    private static final ClassDesc ROW = ClassDesc.of(Row.class.getName());
    private static final MethodTypeDesc TEST = MethodTypeDesc.of(CD_boolean, CD_Object);

    private final CodeBuilder code;
    private final List<Object> constants;

    private ClauseCompiler(CodeBuilder code, List<Object> constants) {
        this.code = code;
        this.constants = constants;
    }

    @SuppressWarnings("unchecked")
    static Predicate<Row> compile(Expr expr, Evaluator interpreted) {
        if (tests(expr) > MAX_TESTS) {
            return row -> Values.isTrue(interpreted.evaluate(row));
        }
        List<Object> constants = new ArrayList<>();
        byte[] bytes = ClassFile.of()
                .build(
                        ClassDesc.of(Clause.class.getName() + "$Compiled"),
                        type -> type.withInterfaceSymbols(PREDICATE)
                                .withMethodBody(
                                        ConstantDescs.INIT_NAME,
                                        ConstantDescs.MTD_void,
                                        ClassFile.ACC_PUBLIC,
                                        code -> code.aload(0)
                                                .invokespecial(
                                                        CD_Object, ConstantDescs.INIT_NAME, ConstantDescs.MTD_void)
                                                .return_())
                                .withMethodBody(
                                        "test",
                                        TEST,
                                        ClassFile.ACC_PUBLIC,
                                        code -> new ClauseCompiler(code, constants).body(expr)));
        try {
            return (Predicate<Row>) MethodHandles.lookup()
                    .defineHiddenClassWithClassData(bytes, List.copyOf(constants), true)
                    .lookupClass()
                    .getConstructor()
                    .newInstance();
        } catch (ReflectiveOperationException e) {
            throw new LinkageError("cannot compile a clause", e);
        }
    }

    private static int tests(Expr expr) {
        boolean logical = expr instanceof Expr.And || expr instanceof Expr.Or || expr instanceof Expr.Not;
        int count = logical ? 0 : 1;
        for (Expr part : logical ? expr.children() : List.<Expr>of()) {
            count += tests(part);
        }
        return count;
    }

    private void body(Expr expr) {
        Label fail = code.newLabel();
        code.aload(1).checkcast(ROW).astore(2);
        jumpIf(false, expr, fail);
        code.iconst_1().ireturn().labelBinding(fail).iconst_0().ireturn();
    }

    /** Jumps if the expression has this truth, and otherwise falls through. */
    private void jumpIf(boolean truth, Expr expr, Label target) {
        if (expr instanceof Expr.Not(Expr operand)) {
            jumpIf(!truth, operand, target);
        } else if (expr instanceof Expr.And || expr instanceof Expr.Or) {
            boolean decisive = expr instanceof Expr.Or;
            Label after = code.newLabel();
            List<Expr> parts = expr.children();
            for (Expr part : parts.subList(0, parts.size() - 1)) {
                jumpIf(decisive, part, decisive == truth ? target : after);
            }
            jumpIf(truth, parts.getLast(), target);
            code.labelBinding(after);
        } else {
            operands(expr);
            code.invokeinterface(PREDICATE, "test", TEST).branch(truth ? Opcode.IFNE : Opcode.IFEQ, target);
        }
    }

    /** Pushes a predicate and its argument: one field's value if that is all it needs, or else the row. */
    private void operands(Expr expr) {
        Predicate<@Nullable Object> test = Evaluator.againstConstant(expr);
        if (test != null && expr.children().getFirst() instanceof Expr.Field(String name) && name.indexOf('.') < 0) {
            constant(test, PREDICATE);
            code.aload(2);
            constant(name, CD_String);
            code.invokeinterface(ROW, "field", MethodTypeDesc.of(CD_Object, CD_String));
        } else {
            Evaluator whole = Evaluator.of(expr);
            constant((Predicate<Row>) row -> Values.isTrue(whole.evaluate(row)), PREDICATE);
            code.aload(2);
        }
    }

    private void constant(Object value, ClassDesc type) {
        code.ldc(DynamicConstantDesc.ofNamed(
                ConstantDescs.BSM_CLASS_DATA_AT, ConstantDescs.DEFAULT_NAME, type, constants.size()));
        constants.add(value);
    }
}

package dev.spelunk.cli;

import static java.util.Objects.requireNonNull;

import dev.spelunk.fun.Bytes;
import java.io.IOException;
import java.lang.classfile.ClassFile;
import java.lang.classfile.attribute.ConstantValueAttribute;
import java.lang.constant.ClassDesc;
import java.lang.constant.ConstantDescs;
import java.lang.reflect.Field;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Model.PositionalParamSpec;

/** A step of the build: writes the tables of {@link QuickParser} from picocli's model. It leaves out what that cannot read. */
final class FlagTables {
    private static final Map<Class<?>, QuickParser.Type> TYPES = Map.of(
            boolean.class,
            QuickParser.Type.BOOLEAN,
            String.class,
            QuickParser.Type.STRING,
            int.class,
            QuickParser.Type.INT,
            Integer.class,
            QuickParser.Type.INT,
            long.class,
            QuickParser.Type.LONG,
            Path.class,
            QuickParser.Type.PATH,
            Bytes.class,
            QuickParser.Type.BYTES);

    private FlagTables() {}

    /** The argument is the folder of the classes. */
    public static void main(String[] args) throws IOException {

        for (CommandLine line : FullParser.commandLine("").getSubcommands().values()) {
            CommandSpec command = line.getCommandSpec();
            String name = QuickParser.tableClass(command.name());
            Path file = Path.of(args[0], name.replace('.', '/') + ".class");
            Files.createDirectories(requireNonNull(file.getParent()));
            Files.deleteIfExists(file);
            if (command.subcommands().isEmpty()
                    && command.argGroups().isEmpty()
                    && command.options().stream().noneMatch(ArgSpec::required)) {
                Files.write(file, classWith(name, table(command)));
            }
        }
    }

    private static byte[] classWith(String name, String text) {
        int constant = ClassFile.ACC_PUBLIC | ClassFile.ACC_STATIC | ClassFile.ACC_FINAL;
        return ClassFile.of()
                .build(
                        ClassDesc.of(name),
                        type -> type.withFlags(ClassFile.ACC_PUBLIC | ClassFile.ACC_FINAL)
                                .withField(
                                        QuickParser.TEXT,
                                        ConstantDescs.CD_String,
                                        field -> field.withFlags(constant).with(ConstantValueAttribute.of(text))));
    }

    private static String table(CommandSpec command) {
        Class<?> type = command.userObject().getClass();
        long required = command.positionalParameters().stream()
                .filter(ArgSpec::required)
                .count();
        StringBuilder table = new StringBuilder(type.getName() + "\t" + required + "\n");
        for (ArgSpec argument : command.args()) {
            flag(type, argument)
                    .ifPresent(flag -> names(argument).forEach(name -> table.append(name + "\t" + flag.line() + "\n")));
        }
        return table.toString();
    }

    private static List<String> names(ArgSpec argument) {
        if (argument instanceof PositionalParamSpec position) {
            return List.of(QuickParser.POSITION
                    + (position.isMultiValue() ? "" : position.index().min()));
        }
        return List.of(((OptionSpec) argument).names());
    }

    private static Optional<QuickParser.Flag> flag(Class<?> command, ArgSpec argument) {
        QuickParser.Type type =
                TYPES.get(argument.type() == List.class ? argument.auxiliaryTypes()[0] : argument.type());
        String member = argument.userObject() instanceof Field field ? pathTo(field, command) : null;
        if (type == null || member == null || argument.converters().length > 0) {
            return Optional.empty();
        } else if (argument.parameterConsumer() instanceof ValueRule rule) {
            return Optional.of(new QuickParser.Flag(member, type, rule.splits(), rule.pattern(), rule.otherwise()));
        }
        boolean plain = argument.parameterConsumer() == null
                && argument.splitRegex().matches(",?")
                && (argument.isPositional()
                        || argument.arity().min() == argument.arity().max());
        return plain
                ? Optional.of(new QuickParser.Flag(
                        member, type, !argument.splitRegex().isEmpty(), "", ""))
                : Optional.empty();
    }

    /** The names that lead from a class through its mixins to a field; null if it is not found there. */
    private static @Nullable String pathTo(Field field, Class<?> from) {
        for (Field each : from.getDeclaredFields()) {
            String rest = each.isAnnotationPresent(CommandLine.Mixin.class) ? pathTo(field, each.getType()) : null;
            if (each.equals(field) || rest != null) {
                return each.getName() + (rest == null ? "" : "." + rest);
            }
        }
        return null;
    }
}

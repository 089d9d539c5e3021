package dev.spelunk.cli.listing;

import dev.spelunk.cli.ValueRule;
import java.util.ArrayList;
import java.util.List;
import java.util.Stack;
import picocli.CommandLine;

/** The value of {@code --sort}. Left to itself, picocli would take {@code -attr.size} for the flag {@code -a}. */
final class SortKeys implements CommandLine.IParameterConsumer, ValueRule {
    @Override
    public String pattern() {
        return "(?!--|-.$).+";
    }

    @Override
    public String otherwise() {
        return "";
    }

    @Override
    public boolean splits() {
        return true;
    }

    @Override
    public void consumeParameters(
            Stack<String> words, CommandLine.Model.ArgSpec flag, CommandLine.Model.CommandSpec command) {
        if (words.isEmpty()
                || words.peek().startsWith("--")
                || command.optionsMap().containsKey(words.peek())) {
            throw new CommandLine.ParameterException(command.commandLine(), "--sort needs a field");
        }
        List<String> keys = new ArrayList<>(flag.<List<String>>getValue());
        keys.addAll(List.of(words.pop().split(",")));
        flag.setValue(keys);
    }
}

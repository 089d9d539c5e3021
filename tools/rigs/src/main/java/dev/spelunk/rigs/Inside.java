package dev.spelunk.rigs;

import java.lang.reflect.Method;

/** The main class behind {@link Command#inside}. */
final class Inside {
    private Inside() {}

    public static void main(String[] args) throws ReflectiveOperationException {
        Method method = Class.forName(args[0]).getDeclaredMethod(args[1]);
        method.setAccessible(true);
        method.invoke(null);
    }
}

package dev.spelunk.generator;

/** A failure that the person building can mend; its message is all that they are shown. */
final class GenerationException extends RuntimeException {
    GenerationException(String message) {
        super(message);
    }
}

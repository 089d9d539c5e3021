package dev.spelunk.fun;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.util.Comparator;
import java.util.List;
import java.util.Spliterator;
import java.util.concurrent.Flow;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;
import org.reactivestreams.tck.TestEnvironment;
import org.reactivestreams.tck.flow.FlowPublisherVerification;

/** The Reactive Streams TCK on {@link Seq#publisher()}. */
class FlowTckTest {
    private static final class Verification extends FlowPublisherVerification<Long> {
        Verification() {
            // Milliseconds: for a signal to come, for none to come, and between looks for an error.
            super(new TestEnvironment(10_000, 100, 20), 1_000);
        }

        @Override
        public Flow.Publisher<Long> createFlowPublisher(long elements) {
            return LongSeq.range(0, elements).boxed().publisher();
        }

        @Override
        public Flow.Publisher<Long> createFailedFlowPublisher() {
            Seq<Long> failing = () -> {
                throw new IllegalStateException("cannot open");
            };
            return failing.publisher();
        }
    }

    /** The TCK's own runner would pass over an optional rule that fails. Here that is a failure too. */
    @TestFactory
    List<DynamicTest> thePublisherKeepsEveryRuleThatTheKitCanTest() {
        List<DynamicTest> rules = Stream.of(Verification.class.getMethods())
                .filter(method -> method.getName().matches("(required|optional|stochastic)_.*"))
                .sorted(Comparator.comparing(Method::getName))
                .map(method -> dynamicTest(method.getName(), () -> verify(method)))
                .toList();
        assertThat(rules).hasSizeGreaterThan(25);
        return rules;
    }

    private static void verify(Method rule) throws Throwable {
        Verification verification = new Verification();
        verification.setUp();
        try {
            rule.invoke(verification);
        } catch (InvocationTargetException failure) {
            throw failure.getCause();
        }
    }

    @Test
    void theSpliteratorIsOrdered() {
        assertThat(Seq.of(1, 2).spliterator().hasCharacteristics(Spliterator.ORDERED))
                .isTrue();
    }
}

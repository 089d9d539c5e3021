package dev.spelunk.rigs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Map;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.opentest4j.TestAbortedException;

class InnerTestsTest {
    @Inner
    static class Mixed {
        @Test
        void passes() {
            assertThat(System.getenv("MARK")).isEqualTo("set up");
        }

        @Test
        void fails() {
            assertThat("this").isEqualTo("that");
        }

        @Test
        void isSkipped() {
            Assumptions.abort("not today");
        }
    }

    @Inner
    static class Dying {
        @Test
        void halts() {
            System.err.println("last words");
            Runtime.getRuntime().halt(0);
        }
    }

    @Test
    void eachInnerResultShowsOutside() {
        Map<String, DynamicTest> tests = InnerTests.isolated("export MARK='set up'", Mixed.class).stream()
                .collect(Collectors.toMap(DynamicTest::getDisplayName, test -> test));
        assertThat(tests).hasSize(3);
        assertThatCode(tests.get("Mixed.passes()").getExecutable()::execute).doesNotThrowAnyException();
        assertThatThrownBy(tests.get("Mixed.fails()").getExecutable()::execute)
                .isInstanceOf(AssertionError.class)
                .hasMessageContaining("that");
        assertThatThrownBy(tests.get("Mixed.isSkipped()").getExecutable()::execute)
                .isInstanceOf(TestAbortedException.class);
    }

    @Test
    void anInnerJvmThatDiesIsAFailure() {
        assertThatThrownBy(InnerTests.isolated("", Dying.class).getLast().getExecutable()::execute)
                .hasMessageContaining("last words");
    }
}

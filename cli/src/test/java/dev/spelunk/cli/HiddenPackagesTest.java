package dev.spelunk.cli;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.base.DescribedPredicate;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The direction of imports among the packages that are not exported. The command has every module on its class path. */
class HiddenPackagesTest {
    private static final String JOURNAL = "dev.spelunk.systemd.internal.journal.";
    private static final JavaClasses HIDDEN = new ClassFileImporter()
            .withImportOption(place -> place.contains("/internal/"))
            .importPackages("dev.spelunk");

    @Test
    void theyFormNoCycle() {
        assertThat(HIDDEN.stream().map(type -> type.getPackageName().split("\\.", -1)[2]))
                .contains("fun", "libc", "systemd", "sql");
        slices().matching("dev.spelunk.(**)").should().beFreeOfCycles().check(HIDDEN);
    }

    @ParameterizedTest
    @CsvSource({
        "entry, ''",
        "input, ''",
        "format, entry|input",
        "plan, entry",
        "source, entry|plan",
        "direct, entry|format|plan|source",
        "text, entry|input|plan|source",
        "library, entry|plan|source",
        "print, entry|input"
    })
    void aPackageOfTheJournalImportsOnlyThoseBelowIt(String name, String allowed) {
        DescribedPredicate<JavaClass> others = DescribedPredicate.describe(
                "are in another package of the journal",
                type -> type.getPackageName().startsWith(JOURNAL)
                        && !type.getPackageName().substring(JOURNAL.length()).matches(name + "|" + allowed));
        noClasses()
                .that()
                .resideInAPackage(JOURNAL + name)
                .should()
                .dependOnClassesThat(others)
                .check(HIDDEN);
    }
}

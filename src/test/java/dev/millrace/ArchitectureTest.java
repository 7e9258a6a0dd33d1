package dev.millrace;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.fields;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import org.jspecify.annotations.NullMarked;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
    private static final JavaClasses SOURCE = new ClassFileImporter()
            .withImportOption(ImportOption.Predefined.DO_NOT_INCLUDE_TESTS)
            .importPackages("dev.millrace");

    @Test
    void packagesHaveNoCycles() {
        slices().matching("dev.(**)").should().beFreeOfCycles().check(SOURCE);
    }

    @Test
    void stagesAndMathsHoldNoFlinkOperators() {
        noClasses()
                .that()
                .resideInAnyPackage(
                        "..feature..",
                        "..classification..",
                        "..regression..",
                        "..clustering..",
                        "..evaluation..",
                        "..tuning..",
                        "..algorithms..",
                        "..learning",
                        "..learning.model",
                        "..plan..")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage("org.apache.flink.streaming..", "org.apache.flink.runtime..")
                .check(SOURCE);
    }

    @Test
    void onlyServingAndTheToolsKnowKafka() {
        noClasses()
                .that()
                .resideOutsideOfPackages("..internal.serving", "..kafka..", "..broker..", "..demo..")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage("org.apache.kafka..", "kafka..")
                .check(SOURCE);
    }

    @Test
    void noStaticFieldCanCarryStateBetweenTasks() {
        fields().that().areStatic().should().beFinal().check(SOURCE);
    }

    @Test
    void everyPackageIsNullMarked() {
        assertThat(SOURCE.stream().map(JavaClass::getPackage).distinct())
                .allMatch(each -> each.isAnnotatedWith(NullMarked.class));
    }

    @Test
    void theScoringCoreKnowsNeitherKafkaNorTheCommands() {
        noClasses()
                .that()
                .resideInAPackage("..serving.core..")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage("..kafka..", "..serving.state..", "..commands..")
                .check(SOURCE);
    }

    @Test
    void nothingBelowTheCommandLineReadsAJobFile() {
        noClasses()
                .that()
                .resideOutsideOfPackages("..cli..", "..jobfile..")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage("..jobfile..", "org.yaml..")
                .check(SOURCE);
    }

    @Test
    void onlyTheCatalogNamesABuiltInStageOrModel() {
        noClasses()
                .that()
                .resideInAPackage("..internal..")
                .and()
                .resideOutsideOfPackage("..catalog..")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage(
                        "dev.millrace.feature",
                        "dev.millrace.classification",
                        "dev.millrace.regression",
                        "dev.millrace.clustering",
                        "dev.millrace.python")
                .check(SOURCE);
    }

    @Test
    void fewClassesReachIntoThePipelinePackage() {
        noClasses()
                .that()
                .resideOutsideOfPackage("dev.millrace.pipeline")
                .and()
                .haveNameNotMatching(".*\\.(Stages|Training|JobInput|Store)")
                .should()
                .dependOnClassesThat()
                .haveSimpleName("PipelineAccess")
                .check(SOURCE);
    }
}

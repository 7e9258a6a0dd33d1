package dev.millrace.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.InstanceOfAssertFactories.STRING;

import com.google.common.base.Joiner;
import dev.millrace.internal.storage.store.Store;
import dev.millrace.support.Shell;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@Tag("slow")
class TrainingWarningsTest {
    @TempDir
    Path folder;

    /**
     * The label {@code y} follows x with some noise, {@code rare} is 1 in 500, {@code xor} follows x and z only together, and {@code drifting} follows x
     * only in the earlier rows.
     */
    private void write(int count) throws IOException {
        Random random = new Random(5);
        List<String> lines =
                new ArrayList<>(List.of("t,x,z,zero,one,w,y,rare,paid,xor,drifting,kind,code,amount,logged"));
        for (int t = 0; t < count; t++) {
            double x = random.nextDouble();
            double z = random.nextDouble();
            boolean y = x + 0.3 * random.nextGaussian() > 0.5;
            int kind = random.nextInt(4);
            double amount = Math.exp(3 * x + random.nextGaussian());
            boolean rare = t % 500 == 7;
            lines.add(Joiner.on(',')
                    .join(List.of(
                            t,
                            x,
                            z,
                            0,
                            1,
                            1.0 / count,
                            y,
                            rare,
                            rare ? "at " + t : "",
                            (x < 0.5) == (z < 0.5),
                            t < 0.7 * count ? y : !y,
                            kind,
                            "c" + kind * 3 % 4,
                            amount,
                            -Math.log(amount))));
        }
        Files.write(folder.resolve("rows.csv"), lines);
    }

    private static String stages(String features, String model) {
        return (features.startsWith("{")
                        ? features
                        : "{type: VectorAssembler, params: {inputCols: [" + features + "], outputCol: features}}")
                + ", "
                + (model.contains("Regress") && !model.contains("Logistic")
                        ? ""
                        : "{type: StringIndexer, params: {inputCol: $label, outputCol: label}}, ")
                + "{id: m, type: " + model + "}";
    }

    /** Those of the result, which the version and the terminal must have too. */
    private List<String> warnings(String label, String stages, Object... flags) throws IOException {
        Path job =
                Files.writeString(folder.resolve("job.yaml"), """
                schema: >-
                  t long, x double, z double, zero double, one double, w double, y string, rare string, paid string, xor string,
                  drifting string, kind int, code string, amount double, logged double
                input: rows.csv
                models: models
                """ + "label: " + label + "\nstages: [" + stages + "]\n");
        Shell.Result result =
                Cli.run("train", job, "--json", Shell.words(flags)).ok();
        assertThat(Store.at(folder.resolve("models").toString())
                        .provenance((int) result.json().number("version"))
                        .training()
                        .get("warnings"))
                .isEqualTo(result.json().map().get("warnings"));
        List<String> warnings =
                result.json().list("warnings").stream().map(String::valueOf).toList();
        warnings.forEach(warning -> assertThat(result.err()).contains(warning));
        return warnings.stream()
                .filter(warning -> warning.matches(".*(learned nothing|label away).*"))
                .toList();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            y      | x    | BoostedTreesClassifier, params: {weightCol: w, maxIter: 2}              | minChildWeight asks for 1.*column "w".* add up to 1 for 1,000 rows
            y      | x    | LogisticRegression, params: {regParam: 1000}                            | regParam is too high, at 1000
            amount | x    | LinearRegression, params: {labelCol: amount, regParam: 99, elasticNetParam: 1} | regParam is too high
            y      | zero | NaiveBayes                                                              | features are empty.*made from "zero"
            y      | one  | LinearSVC                                                               | features are constant
            y      | z, t | BoostedTreesClassifier, params: {maxIter: 10}                           | no better than chance.*no signal
            amount | z    | DecisionTreeRegressor, params: {labelCol: amount, maxDepth: 8}          | no better than chance.*no signal
            """)
    void aModelThatHasLearnedNothingIsNamedWithItsCause(String label, String features, String model, String cause)
            throws IOException {
        write(1000);
        assertThat(warnings(label, stages(features, model)))
                .singleElement(STRING)
                .containsPattern("\"m\" has learned nothing.*" + cause);
    }

    @Test
    void aModelThatFailsOnlyOnHeldOutRowsIsNamedToo() throws IOException {
        write(1000);
        assertThat(warnings("drifting", stages("x", "LogisticRegression"), "--holdout", 0.3, "--holdout-by", "t"))
                .singleElement(STRING)
                .contains("learned nothing that holds on the", "areaUnderROC is 0.");
    }

    @Test
    void aColumnThatGivesTheLabelAwayIsNamedWhateverHasBeenMadeOfIt() throws IOException {
        write(5000);
        String hashing = "{type: FeatureHasher, params: {inputCols: [x, paid, code], outputCol: features}}";
        assertThat(warnings("rare", stages(hashing, "LogisticRegression, params: {regParam: 0.1}")))
                .singleElement(STRING)
                .contains("column \"paid\" gives the label away", "whether it is missing");
        assertThat(warnings("kind", stages(hashing, "NaiveBayes"), "--holdout", 0.2))
                .singleElement(STRING)
                .contains("column \"code\" gives the label away", "its value tells the class");
        assertThat(warnings("amount", stages("x, logged", "LinearRegression, params: {labelCol: amount}")))
                .singleElement(STRING)
                .contains("column \"logged\" gives the label away", "monotone");
    }

    @Test
    void honestModelsGetNoWarningEvenIfTheyKnowTheirRowsByHeart() throws IOException {
        write(1000);
        assertThat(warnings(
                        "y",
                        stages("x, z, t", "DecisionTreeClassifier, params: {maxDepth: 30, maxBins: 256}"),
                        "--holdout",
                        0.2))
                .isEmpty();
        assertThat(warnings("xor", stages("x, z", "BoostedTreesClassifier, params: {maxIter: 10}")))
                .isEmpty();
    }

    @Test
    void anEncoderOfRareValuesWarnsUnlessItHasFolds() throws IOException {
        write(1000);
        String stages = "{type: StringIndexer, params: {inputCol: y, outputCol: label}},"
                + " {id: te, type: TargetEncoder, params: {inputCols: [t, kind], outputCols: [a, b]}},"
                + " {type: VectorAssembler, params: {inputCols: [x, a, b], outputCol: features}}, {type: NaiveBayes, params: {modelType: gaussian}}";
        assertThat(warnings("y", stages))
                .singleElement(STRING)
                .contains("column \"t\" has 1,000 values in 1,000 rows", "Set numFolds");
        assertThat(warnings("y", stages, "--set", "te.numFolds=5")).isEmpty();
    }

    @Test
    void anEncoderOfTheKeyKeepsItsCodesAndWarnsIfItsOwnGroupTakesThem() throws IOException {
        write(1000);
        String stages =
                "{id: te, type: TargetEncoder, params: {inputCol: kind, outputCol: a, labelCol: kind, targetType: continuous, numFolds: 5}},"
                        + stages("a", "LinearRegression, params: {labelCol: kind, regParam: 0.01}");
        Path job = Files.writeString(
                folder.resolve("job.yaml"),
                "schema: kind int, code string\nkey: code\nlabel: kind\ninput: rows.csv\nmodels: models\nstages: ["
                        + stages + "]\n");
        assertThat(Cli.run("train", job).ok().err()).doesNotContain("groupCol", "learned nothing");
        assertThat((Double) Cli.run("evaluate", job, "--json").ok().json().map().get("r2"))
                .isGreaterThan(0.99);
        assertThat(Cli.run("train", job, "--set", "te.groupCol=code").ok().err())
                .contains("with groupCol \"code\", the other folds lack the value of column \"kind\" for 1,000 rows");
    }
}

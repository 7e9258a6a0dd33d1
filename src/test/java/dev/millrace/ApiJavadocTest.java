package dev.millrace;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.source.tree.ClassTree;
import com.sun.source.tree.LambdaExpressionTree;
import com.sun.source.tree.MethodInvocationTree;
import com.sun.source.tree.MethodTree;
import com.sun.source.tree.NewClassTree;
import com.sun.source.tree.ThrowTree;
import com.sun.source.tree.Tree;
import com.sun.source.util.TreeScanner;
import dev.millrace.ApiSources.Method;
import dev.millrace.ApiSources.Type;
import java.io.IOException;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** The API's Javadoc says what each method returns and throws. An exception that comes from a called method is not checked. */
class ApiJavadocTest {
    private static final List<String> ENTRY_POINTS = List.of(
            "CrossValidator",
            "DataFrame",
            "Estimator",
            "Evaluator",
            "LiveScorer",
            "ProbabilisticClassifier",
            "KafkaLearner",
            "KafkaScorer",
            "ModelStore",
            "NewVersion",
            "Param",
            "ParamGridBuilder",
            "ParamMap",
            "Pipeline",
            "PipelineModel",
            "Predict",
            "Row",
            "Schema",
            "Scorer",
            "SklearnEstimator",
            "SparkModels",
            "StageContract",
            "StreamScorer",
            "TrainValidationSplit",
            "Transformer",
            "UnaryTransformer",
            "Vectors");

    private static final Pattern SAYS_WHAT_IT_RETURNS = Pattern.compile("\\b[Rr]eturns\\b|@return\\b");

    /** The body returns a field, or the value of a param in any form. */
    private static final Pattern GETTER = Pattern.compile("return (\\w+|.*\\bgetOrDefault\\(\\w+\\(\\)\\).*);");

    /** The body sets one param or one field. */
    private static final Pattern SETTER =
            Pattern.compile("return set\\(\\w+\\(\\), .*\\);|\\w+ = \\w+; return (this|self\\(\\));");

    private static ApiSources api = new ApiSources(List.of(), List.of());

    @BeforeAll
    static void parse() throws IOException, ClassNotFoundException {
        api = ApiSources.parse();
        assertThat(api.methods()).isNotEmpty();
    }

    @Test
    void eachTypeHasJavadoc() {
        assertThat(api.types()).filteredOn(type -> type.javadoc().isEmpty()).isEmpty();
    }

    @Test
    void eachEntryPointHasAnExample() {
        assertThat(api.types().stream()
                        .filter(type -> type.javadoc().contains("<pre>{@code"))
                        .map(Type::type)
                        .map(Class::getSimpleName))
                .containsAll(ENTRY_POINTS);
    }

    @Test
    void eachMethodHasJavadocUnlessItIsPlain() {
        assertThat(api.methods())
                .filteredOn(method -> needsJavadoc(method) && method.javadoc().isEmpty())
                .isEmpty();
    }

    @Test
    void eachMethodSaysWhatItReturns() {
        assertThat(api.methods())
                .filteredOn(method -> needsJavadoc(method) && returnsAValue(method))
                .filteredOn(method ->
                        !SAYS_WHAT_IT_RETURNS.matcher(method.javadoc()).find())
                .as("methods whose Javadoc has neither \"Returns\" nor @return")
                .isEmpty();
    }

    @Test
    void eachMethodSaysWhatItThrows() {
        assertThat(api.methods().stream()
                        .flatMap(method -> thrownBy(method.tree()).stream()
                                .filter(exception -> !Pattern.compile("@throws\\s+(\\w+\\.)*" + exception + "\\b")
                                        .matcher(method.javadoc())
                                        .find())
                                .map(exception -> method + " lacks @throws " + exception)))
                .isEmpty();
    }

    /** An override that has no Javadoc inherits it, and a param has its text in its declaration. */
    static boolean needsJavadoc(Method method) {
        MethodTree tree = method.tree();
        if (method.isAnnotated("Override")) {
            return !method.javadoc().isEmpty();
        }
        if (method.isConstructor()) {
            return !tree.getParameters().isEmpty();
        }
        if (tree.getParameters().isEmpty()) {
            return !tree.getReturnType().toString().startsWith("Param<")
                    && !GETTER.matcher(bodyOf(tree)).matches();
        }
        return !SETTER.matcher(bodyOf(tree)).matches();
    }

    private static boolean returnsAValue(Method method) {
        return !method.isConstructor()
                && !method.tree().getReturnType().toString().equals("void");
    }

    private static String bodyOf(MethodTree method) {
        return method.getBody() == null
                ? ""
                : method.getBody().getStatements().stream().map(Tree::toString).collect(Collectors.joining(" "));
    }

    /** The names of the exceptions that a method declares or throws. An empty name stands for an exception that a helper makes. */
    private static Set<String> thrownBy(MethodTree method) {
        Set<String> names = new TreeSet<>();
        method.getThrows().forEach(declared -> names.add(declared.toString()));
        new TreeScanner<@Nullable Void, @Nullable Void>() {
            @Override
            public @Nullable Void visitThrow(ThrowTree statement, @Nullable Void unused) {
                names.add(nameOf(statement.getExpression()));
                return null;
            }

            @Override
            public @Nullable Void visitMethodInvocation(MethodInvocationTree call, @Nullable Void unused) {
                if (call.getMethodSelect().toString().endsWith(".orElseThrow")
                        && call.getArguments().size() == 1
                        && call.getArguments().get(0) instanceof LambdaExpressionTree supplier) {
                    names.add(nameOf(supplier.getBody()));
                }
                return super.visitMethodInvocation(call, null);
            }

            // The code of a lambda or of a local class may run after the method has returned.
            @Override
            public @Nullable Void visitLambdaExpression(LambdaExpressionTree lambda, @Nullable Void unused) {
                return null;
            }

            @Override
            public @Nullable Void visitClass(ClassTree local, @Nullable Void unused) {
                return null;
            }
        }.scan(method.getBody(), null);
        return names;
    }

    private static String nameOf(Tree exception) {
        return exception instanceof NewClassTree made ? made.getIdentifier().toString() : "";
    }
}

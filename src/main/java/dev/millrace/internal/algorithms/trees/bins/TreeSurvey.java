package dev.millrace.internal.algorithms.trees.bins;

import dev.millrace.MillraceException;
import dev.millrace.data.Row;
import dev.millrace.internal.algorithms.columns.SizedVectors;
import dev.millrace.internal.algorithms.examples.ExampleReader;
import dev.millrace.internal.algorithms.sums.ExactSum;
import dev.millrace.internal.base.Tallies;
import dev.millrace.internal.base.VectorEntries;
import dev.millrace.internal.engine.plan.Categories;
import dev.millrace.pipeline.Dataset;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.apache.flink.ml.linalg.Vector;

/** The first pass over the rows: it checks them all, and counts and samples those that are trained on. */
public final class TreeSurvey implements Serializable {
    private final TreeRows source;
    private final Categories categories;
    private final SortedSet<Integer> widths = new TreeSet<>();
    private final RowSample sample;
    /** For classes, the weight of each. For numbers, the weight of all rows, and then the weighted sum of their labels. */
    private final List<ExactSum> sums = new ArrayList<>();
    /** The features that have one more category than their metadata says, as a Bucketizer's that keeps NaN. */
    private final Set<Integer> withExtraCategory = new HashSet<>();

    private final ExactSum heldOutWeight = new ExactSum();
    private final Map<Double, Long> heldOutByClass = new HashMap<>();
    private long rows;

    private TreeSurvey(TreeRows source, Categories categories, long sampleRows) {
        this.source = source;
        this.categories = categories;
        sample = new RowSample(Math.max(RowSample.USUAL_ROWS, sampleRows));
    }

    /** The data has the column {@link TreeRows#DRAW}. */
    public static TreeSurvey of(Dataset data, TreeRows source, long sampleRows) {
        Categories categories = Categories.in(
                data.schema().field(source.reader().names().features()).metadata());
        TreeSurvey survey = data.partitions()
                .aggregate(each -> new TreeSurvey(source, categories, sampleRows).addAll(each), TreeSurvey::merge);
        if (survey.rows == 0) {
            throw new MillraceException(source.reader().stage() + ": there are no rows to train on"
                    + (source.reader().names().weight() == null ? "" : " whose weight is above 0")
                    + (survey.heldOutWeight() > 0 ? ", only validation rows" : ""));
        }
        var unused = survey.width();
        return survey;
    }

    private TreeSurvey addAll(Iterable<Row> all) {
        ExampleReader reader = source.reader();
        boolean checksCategories = categories.hasAny();
        IntUnaryOperator kinds = index -> Categories.NUMBER;
        int width = -1;
        for (Row row : all) {
            double label = reader.label(row);
            double weight = reader.weight(row);
            Vector features = reader.features(row);
            if (weight == 0) {
                continue;
            }
            if (features.size() != width) {
                width = features.size();
                widths.add(width);
                kinds = categories.kinds(width);
            }
            int nonZeros = reader.countNonZeros(features, row, source.takesMissing());
            if (checksCategories) {
                checkCategories(features, kinds);
            }
            long draw = source.draw(row);
            if (source.isHeldOut(row, draw)) {
                heldOutWeight.add(weight);
                if (hasClasses()) {
                    heldOutByClass.merge(label + 0.0, 1L, Long::sum);
                }
                continue;
            }
            count(label, weight);
            if (sample.takes(draw)) {
                sample.add(new RowSample.Drawn(draw, label, weight, features, nonZeros + 1));
            }
        }
        return this;
    }

    private void count(double label, double weight) {
        rows++;
        sum(hasClasses() ? (int) label : 0).add(weight);
        if (!hasClasses()) {
            sum(1).addProduct(weight, label);
        }
    }

    private void checkCategories(Vector features, IntUnaryOperator kinds) {
        VectorEntries.forEach(features, (feature, value) -> {
            int count = value == 0 || Double.isNaN(value) ? 0 : categoriesOf(kinds.applyAsInt(feature));
            if (count > 0 && !(value > 0 && value <= count && value == (int) value)) {
                throw source.reader()
                        .refusal(
                                source.reader().names().features(),
                                value + " at index " + feature + ", which must be a category from 0 to " + (count - 1));
            } else if (count > 0 && value == count) {
                withExtraCategory.add(feature);
            }
        });
    }

    private static int categoriesOf(int kind) {
        return kind == Categories.FLAG ? 2 : kind;
    }

    private ExactSum sum(int index) {
        while (sums.size() <= index) {
            sums.add(new ExactSum());
        }
        return sums.get(index);
    }

    private TreeSurvey merge(TreeSurvey other) {
        widths.addAll(other.widths);
        sample.merge(other.sample);
        IntStream.range(0, other.sums.size()).forEach(i -> sum(i).merge(other.sums.get(i)));
        withExtraCategory.addAll(other.withExtraCategory);
        heldOutWeight.merge(other.heldOutWeight);
        Tallies.add(heldOutByClass, other.heldOutByClass);
        rows += other.rows;
        return this;
    }

    private boolean hasClasses() {
        return source.reader().rule().classes() > 0;
    }

    public TreeRows source() {
        return source;
    }

    /** The size of the vectors. */
    public int width() {
        return SizedVectors.common(
                source.reader().stage(), source.reader().names().features(), widths);
    }

    public long rows() {
        return rows;
    }

    public double weight() {
        return hasClasses() ? Arrays.stream(classWeights()).sum() : sum(0).value();
    }

    public double heldOutWeight() {
        return heldOutWeight.value();
    }

    /** How many validation rows each class has that has any. Empty for a regression. */
    public Collection<Long> heldOutByClass() {
        return heldOutByClass.values();
    }

    /** Up to the highest class that occurs. */
    public double[] classWeights() {
        return sums.stream().mapToDouble(ExactSum::value).toArray();
    }

    public double meanLabel() {
        return sum(1).value() / weight();
    }

    /** A label from the middle of the sample. Unlike the mean, it leaves differences from it exact when labels are whole. */
    public double typicalLabel() {
        double[] labels =
                sample().stream().mapToDouble(RowSample.Drawn::label).sorted().toArray();
        return labels[labels.length / 2];
    }

    List<RowSample.Drawn> sample() {
        return sample.inOrder();
    }

    /** The number of categories of each feature; 0 for a number. */
    IntUnaryOperator categoryCounts() {
        IntUnaryOperator kinds = categories.kinds(width());
        return feature -> categoriesOf(kinds.applyAsInt(feature)) + (withExtraCategory.contains(feature) ? 1 : 0);
    }
}

package dev.millrace.clustering;

import com.google.common.base.Suppliers;
import dev.millrace.data.Columns;
import dev.millrace.data.DataType;
import dev.millrace.data.Input;
import dev.millrace.data.Metadata;
import dev.millrace.data.Output;
import dev.millrace.data.RowBuffer;
import dev.millrace.data.RowFunction;
import dev.millrace.data.Vectors;
import dev.millrace.internal.algorithms.columns.SizedVectors;
import dev.millrace.internal.algorithms.kmeans.Centres;
import dev.millrace.internal.algorithms.kmeans.Lloyd;
import dev.millrace.internal.base.Fault;
import dev.millrace.internal.engine.plan.Categories;
import dev.millrace.internal.interop.sparkfiles.SparkData;
import dev.millrace.internal.interop.sparkfiles.SparkStage;
import dev.millrace.pipeline.Model;
import dev.millrace.pipeline.Predictor;
import dev.millrace.pipeline.TrainingSummary;
import java.io.IOException;
import java.util.Comparator;
import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;
import org.apache.flink.ml.linalg.Vector;
import org.apache.flink.runtime.taskmanager.Task;

/** Appends the index of the nearest centre. */
public final class KMeansModel extends Model<KMeansModel>
        implements KMeansParams<KMeansModel>, Predictor, TrainingSummary.Provider {
    private final Lloyd.Clusters clusters;
    private final Supplier<Centres> centres;

    KMeansModel(Lloyd.Clusters clusters) {
        super(clusters);
        this.clusters = clusters;
        centres = Suppliers.memoize(() -> new Centres(clusters.centres()));
    }

    static KMeansModel fromSpark(SparkStage saved) throws IOException {
        List<Vector> centres = saved.rows("data").stream()
                .sorted(Comparator.comparingInt(row -> row.get("clusterIdx").asInt()))
                .map(row -> Vectors.compressed(Vectors.dense(row.doubles("clusterCenter"))))
                .toList();
        return new KMeansModel(new Lloyd.Clusters(centres, new double[0], SparkData.unknownHistory()));
    }

    @Override
    public Task task() {
        return Task.CLUSTERING;
    }

    @Override
    public int numFeatures() {
        return clusters.centres().get(0).size();
    }

    /** Returns a dense copy of each centre, by the index of its cluster. */
    public List<Vector> clusterCenters() {
        return clusters.centres().stream()
                .map(centre -> (Vector) Vectors.dense(centre.toArray()))
                .toList();
    }

    /**
     * Returns the total weight of the training rows in each cluster. The array is empty for a model that was imported
     * from Spark.
     */
    public double[] clusterSizes() {
        return clusters.weights().clone();
    }

    @Override
    public TrainingSummary summary() {
        return new TrainingSummary(clusters.objectiveHistory());
    }

    @Override
    protected RowFunction bind(Columns columns) {
        Input<Vector> input = columns.input(getFeaturesCol(), DataType.VECTOR);
        Function<RowBuffer, Vector> checked = SizedVectors.finiteReader(input, numFeatures(), false);
        Output<Integer> output = columns.output(
                getPredictionCol(),
                DataType.INT,
                Categories.all(1, Categories.kindFor(clusters.centres().size())).addTo(Metadata.NONE));
        boolean cosine = getDistanceMeasure().equals("cosine");
        return row -> {
            Vector point = cosine ? Centres.direction(checked.apply(row)) : checked.apply(row);
            if (point == null) {
                throw Fault.inColumn(input.name(), "holds a zero vector, which has no cosine with any other");
            }
            output.set(row, Centres.nearest(centres.get().squaredDistances(Vectors.compressed(point))));
        };
    }
}

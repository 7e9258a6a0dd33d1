package dev.millrace.chaos;

import static org.assertj.core.api.Assertions.assertThat;

import dev.millrace.data.Row;
import dev.millrace.data.Vectors;
import dev.millrace.support.Flink;
import dev.millrace.support.Shell;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SparkParquetChaos {
    @Test
    void sparkReadsOurParquetWithItsVectors(@TempDir Path folder) {

        Flink.frame(
                        "id int, text string, at timestamp, part struct<tags: array<string>>, v vector",
                        Row.of(1, "a", Instant.ofEpochMilli(1500), Row.of(List.of("x")), Vectors.dense(1, 2)),
                        Row.of(2, null, null, null, Vectors.sparse(9, new int[] {4}, new double[] {3})),
                        Row.of(3, null, null, Row.of(List.of()), null))
                .write(folder.toString(), "parquet");
        assertThat(Shell.run("bench/spark/run", "src/test/spark/ReadParquet.java", folder)
                        .ok()
                        .lines())
                .containsExactly(
                        "struct<id:int,text:string,at:timestamp,part:struct<tags:array<string>>,v:vector>",
                        "[1,a,1970-01-01T00:00:01.500Z,[ArraySeq(x)],[1.0,2.0]]",
                        "[2,null,null,null,(9,[4],[3.0])]",
                        "[3,null,null,[ArraySeq()],null]");
    }
}

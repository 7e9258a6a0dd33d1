package reference;

import static reference.Datasets.mixedScales;
import static reference.Literals.ON_OFF;
import static reference.Literals.map;
import static reference.Literals.nums;
import static reference.Literals.row;
import static reference.Literals.table;
import static reference.Literals.vec;
import static reference.Literals.words;
import static reference.Stages.assembler;
import static reference.Stages.hashingTF;
import static reference.Stages.tokenizer;

import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apache.spark.ml.feature.CountVectorizer;
import org.apache.spark.ml.feature.ElementwiseProduct;
import org.apache.spark.ml.feature.FeatureHasher;
import org.apache.spark.ml.feature.HashingTF;
import org.apache.spark.ml.feature.IDF;
import org.apache.spark.ml.feature.IndexToString;
import org.apache.spark.ml.feature.OneHotEncoder;
import org.apache.spark.ml.feature.RegexTokenizer;
import org.apache.spark.ml.feature.StandardScaler;
import org.apache.spark.ml.feature.StringIndexer;
import org.apache.spark.ml.feature.VectorAssembler;
import org.apache.spark.ml.feature.VectorIndexer;
import org.apache.spark.ml.feature.VectorSlicer;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.Row;

/** The cases of the feature stages. */
final class FeatureCases {
    private final Recorder recorder;

    FeatureCases(Recorder recorder) {
        this.recorder = recorder;
    }

    void record() {
        tokenizers();
        termCounts();
        termHashes();
        vectorStages();
        indexers();
        scalersAndEncoders();
    }

    private void tokenizers() {
        Table text = table(
                "text:string",
                row("\"\n\n Green kettle \n\nit won't boil.  Try the \"\"Big Pot\"\" e.g.  tomorrow.\""),
                row("two  spaces"),
                row(" leading"),
                row("trailing  "),
                row("tab\tand\r\nbreak"),
                row(""),
                row("   "),
                row("Привет, МИР"),
                row("你好 世界"),
                row("no\u00a0break\u3000wide"),
                row("a,bb;CCC-dddd 12.5"));
        recorder.stages("tokenizer/whitespace", text, null, tokenizer());
        recorder.stages("tokenizer/null", table("text:string", row((Object) null)), null, tokenizer());
        Supplier<RegexTokenizer> regex =
                () -> new RegexTokenizer().setInputCol("text").setOutputCol("words");
        recorder.stages("regexTokenizer/default", text, null, regex.get());
        recorder.stages("regexTokenizer/non-word-gaps", text, null, regex.get().setPattern("\\W+"));
        recorder.stages(
                "regexTokenizer/letter-matches",
                text,
                null,
                regex.get().setPattern("\\p{L}+").setGaps(false));
        recorder.stages(
                "regexTokenizer/min-length-3-keep-case",
                text,
                null,
                regex.get().setMinTokenLength(3).setToLowercase(false));
        recorder.stages("regexTokenizer/min-length-0", text, null, regex.get().setMinTokenLength(0));
    }

    private void termCounts() {
        Table two =
                table("id:int words:array<string>", row(0, words("PYTHON HIVE HIVE")), row(1, words("JAVA JAVA SQL")));
        Supplier<CountVectorizer> counts =
                () -> new CountVectorizer().setInputCol("words").setOutputCol("features");
        recorder.stages("countVectorizer/two-rows-tied-counts", two, null, counts.get());
        recorder.stages("hashingTF/two-rows-4", two, null, hashingTF().setNumFeatures(4));
        recorder.stages("hashingTF/two-rows-10", two, null, hashingTF().setNumFeatures(10));
        recorder.stages(
                "hashingTF/two-rows-10-binary",
                two,
                null,
                hashingTF().setNumFeatures(10).setBinary(true));

        Table untied = table(
                "words:array<string>",
                row((Object) words("a a a b c")),
                row((Object) words("a b b d d")),
                row((Object) words("a b c c e")),
                row((Object) words("a")));
        Table unseen = table(
                "words:array<string>", row((Object) words("a a b z")), row((Object) words("e d c c")), row((Object)
                        new String[0]));
        recorder.stages("countVectorizer/default", untied, unseen, counts.get());
        recorder.stages(
                "countVectorizer/vocabSize", untied, unseen, counts.get().setVocabSize(2));
        recorder.stages(
                "countVectorizer/minDF-maxDF",
                untied,
                unseen,
                counts.get().setMinDF(2).setMaxDF(0.75));
        recorder.stages(
                "countVectorizer/minTF-binary",
                untied,
                unseen,
                counts.get().setMinTF(2).setBinary(true));

        Table frequencies = table(
                "tf:vector",
                row(Vectors.sparse(5, new int[] {0, 1, 3}, nums(1, 1, 2))),
                row(vec(2, 1, 2, 3, 0)),
                row(Vectors.sparse(5, new int[] {0, 1}, nums(1, 4))),
                row(vec(3, 0, 0, 0, 0)));
        for (int minDocFreq : new int[] {0, 2}) {
            recorder.stages(
                    "idf/minDocFreq=" + minDocFreq,
                    frequencies,
                    null,
                    new IDF().setInputCol("tf").setOutputCol("tfidf").setMinDocFreq(minDocFreq));
        }
    }

    private void termHashes() {
        List<Object> terms = List.of(
                "",
                "a",
                "ab",
                "abc",
                "abcd",
                "abcde",
                "abcdef",
                "abcdefg",
                "abcdefgh",
                "abcdefghi",
                "spark",
                "hadoop",
                "PYTHON",
                "HIVE",
                "JAVA",
                "SQL",
                " ",
                "é",
                "я",
                "мир",
                "привет",
                "Привет",
                "中",
                "你好",
                "机器学习",
                "😀",
                "a😀",
                "👍🏽",
                "example.org",
                "news.example.com",
                "shop.example.net",
                "пример.example",
                0,
                1,
                -1,
                42,
                Integer.MAX_VALUE,
                0L,
                1L,
                -1L,
                1L << 40,
                0.0,
                -0.0,
                1.0,
                -2.5,
                1.5f,
                true,
                false);
        List<Object> input = terms.stream()
                .<Object>map(t -> map("type", t.getClass().getSimpleName(), "value", t))
                .toList();
        for (int size : new int[] {262144, 1000}) {
            HashingTF current = new HashingTF().setNumFeatures(size);
            recorder.add(
                    "hashingTF/indexOf-" + size,
                    List.of(current),
                    map("terms", input),
                    map("indexOf", terms.stream().map(current::indexOf).toList()));
            // The RDD-based class still has the hash of Spark 2.x, which treats a string's last bytes differently.
            var legacy = new org.apache.spark.mllib.feature.HashingTF(size);
            recorder.add(
                    "hashingTF/legacy-indexOf-" + size,
                    List.of(map("class", legacy.getClass().getName(), "params", map("numFeatures", size))),
                    map("terms", input),
                    map("indexOf", terms.stream().map(legacy::indexOf).toList()));
        }
    }

    private void vectorStages() {
        Table clicks = table(
                "id:long hour:long mobile:boolean userFeatures:vector clicked:double",
                row(0L, 18L, true, vec(0, 10, 0.5), 1.0),
                row(1L, 12L, false, vec(1, 18, 1.5), 0.0));
        VectorAssembler assembler = assembler("hour", "mobile", "userFeatures");
        Supplier<VectorIndexer> indexer =
                () -> new VectorIndexer().setInputCol("features").setOutputCol("indexed");
        Supplier<VectorSlicer> slicer =
                () -> new VectorSlicer().setInputCol("features").setOutputCol("sliced");
        recorder.stages("vectorAssembler/number-boolean-vector", clicks, null, assembler);
        recorder.stages(
                "vectorAssembler/sparse-or-dense-output",
                table(
                        "a:double v:vector",
                        row(0.0, vec(0, 0, 0, 0, 0)),
                        row(1.0, vec(0, 0, 0, 0, 2)),
                        row(1.0, vec(0, 0, 3, 0, 2))),
                null,
                assembler("a", "v"));
        recorder.stages("vectorAssembler/string-column", table("a:string", row("x")), null, assembler("a"));
        recorder.stages(
                "vectorIndexer/after-assembler",
                clicks,
                null,
                assembler,
                indexer.get().setMaxCategories(2));
        Table categories =
                table("features:vector", row(vec(-1, 1, 5)), row(vec(0, 2, 5)), row(vec(3, 3, 7)), row(vec(0, 4, 7)));
        for (String mode : List.of("error", "skip", "keep")) {
            recorder.stages(
                    "vectorAssembler/handleInvalid=" + mode,
                    table("a:double b:double", row(1.0, 2.0), row(null, 3.0), row(Double.NaN, 4.0)),
                    null,
                    assembler("a", "b").setHandleInvalid(mode));
            recorder.stages(
                    "vectorIndexer/handleInvalid=" + mode,
                    categories,
                    table("features:vector", row(vec(-1, 9, 7)), row(vec(2, 1, 5))),
                    indexer.get().setMaxCategories(3).setHandleInvalid(mode));
        }
        Table four = table("features:vector", row(vec(3, -2, 2.3, 4.7)), row(vec(-2, 2.3, 0, 5.4)));
        recorder.stages("vectorSlicer/indices", four, null, slicer.get().setIndices(new int[] {1, 2}));
        recorder.stages(
                "vectorSlicer/sparse-unordered-indices",
                table("features:vector", row(Vectors.sparse(4, new int[] {0, 3}, nums(-2, 5.4)))),
                null,
                slicer.get().setIndices(new int[] {3, 1, 0}));
        recorder.stages(
                "vectorSlicer/names", clicks, null, assembler, slicer.get().setNames(words("userFeatures_1 hour")));
        recorder.stages(
                "vectorSlicer/indices-and-names",
                clicks,
                null,
                assembler,
                slicer.get().setIndices(new int[] {4}).setNames(words("mobile")));
        Supplier<ElementwiseProduct> product = () -> new ElementwiseProduct()
                .setScalingVec(vec(0, 1, 2))
                .setInputCol("vector")
                .setOutputCol("product");
        recorder.stages(
                "elementwiseProduct/dense",
                table("vector:vector", row(vec(1, 2, 3)), row(vec(4, 5, 6))),
                null,
                product.get());
        recorder.stages(
                "elementwiseProduct/sparse",
                table("vector:vector", row(Vectors.sparse(3, new int[] {0, 2}, nums(4, 6)))),
                null,
                product.get());
    }

    private void indexers() {
        Table tied = table(
                "category:string",
                Stream.of(words("c b a b c d d d B я")).map(s -> row(s)).toArray(Row[]::new));
        Supplier<StringIndexer> indexer =
                () -> new StringIndexer().setInputCol("category").setOutputCol("index");
        for (String order : List.of("frequencyDesc", "frequencyAsc", "alphabetDesc", "alphabetAsc")) {
            recorder.stages("stringIndexer/" + order, tied, null, indexer.get().setStringOrderType(order));
        }
        for (String mode : List.of("error", "skip", "keep")) {
            recorder.stages(
                    "stringIndexer/unseen-handleInvalid=" + mode,
                    tied,
                    table("category:string", row("a"), row("z")),
                    indexer.get().setHandleInvalid(mode));
            recorder.stages(
                    "stringIndexer/null-handleInvalid=" + mode,
                    table("category:string", row("a"), row((Object) null), row("b"), row("b")),
                    null,
                    indexer.get().setHandleInvalid(mode));
        }
        recorder.stages(
                "stringIndexer/numeric",
                table("category:double", row(10.0), row(2.0), row(1.5), row(1.5)),
                null,
                indexer.get());
        recorder.stages("stringIndexer/input-column-absent", tied, table("other:int", row(1)), indexer.get());
        Supplier<IndexToString> back =
                () -> new IndexToString().setInputCol("index").setOutputCol("restored");
        recorder.stages("indexToString/labels-from-metadata", tied, null, indexer.get(), back.get());
        recorder.stages(
                "indexToString/kept-unseen",
                tied,
                table("category:string", row("a"), row("z")),
                indexer.get().setHandleInvalid("keep"),
                back.get());
        recorder.stages(
                "indexToString/labels",
                table("index:double", row(2.0), row(0.0), row(1.0)),
                null,
                back.get().setLabels(words("x y z")));
        recorder.stages(
                "indexToString/out-of-range",
                table("index:double", row(3.0)),
                null,
                back.get().setLabels(words("x y z")));
    }

    private void scalersAndEncoders() {
        Table mixed = mixedScales();
        Table probe = table(
                "features:vector",
                row(mixed.rows().get(0).get(1)),
                row(mixed.rows().get(1).get(1)),
                row(Vectors.sparse(5, new int[] {1, 3}, nums(2, 4))));
        for (boolean mean : ON_OFF) {
            for (boolean std : ON_OFF) {
                recorder.stages(
                        "standardScaler/withMean=" + mean + ",withStd=" + std,
                        mixed,
                        probe,
                        new StandardScaler()
                                .setInputCol("features")
                                .setOutputCol("scaled")
                                .setWithMean(mean)
                                .setWithStd(std));
            }
        }
        Table indices = table("index:double", row(0.0), row(1.0), row(2.0), row(1.0));
        Supplier<OneHotEncoder> encoder =
                () -> new OneHotEncoder().setInputCol("index").setOutputCol("encoded");
        for (boolean dropLast : ON_OFF) {
            recorder.stages(
                    "oneHotEncoder/dropLast=" + dropLast,
                    indices,
                    null,
                    encoder.get().setDropLast(dropLast));
            recorder.stages(
                    "oneHotEncoder/keep,dropLast=" + dropLast,
                    indices,
                    table("index:double", row(0.0), row(2.0), row(5.0)),
                    encoder.get().setDropLast(dropLast).setHandleInvalid("keep"));
        }
        recorder.stages("oneHotEncoder/unseen", indices, table("index:double", row(5.0)), encoder.get());
        recorder.stages(
                "oneHotEncoder/after-stringIndexer-keep",
                table("category:string", row("a"), row("b"), row("a")),
                table("category:string", row("a"), row("b"), row("z")),
                new StringIndexer()
                        .setInputCol("category")
                        .setOutputCol("index")
                        .setHandleInvalid("keep"),
                encoder.get());

        Table columns = table(
                "real:double count:int flag:boolean city:string",
                row(2.5, 1, true, "Oslo"),
                row(-3.0, 2, false, "Омск"),
                row(0.0, 3, false, ""),
                row(null, null, null, "北京"));
        Supplier<FeatureHasher> hasher = () ->
                new FeatureHasher().setInputCols(words("real count flag city")).setOutputCol("features");
        recorder.stages("featureHasher/default", columns, null, hasher.get());
        recorder.stages("featureHasher/collisions", columns, null, hasher.get().setNumFeatures(3));
        recorder.stages(
                "featureHasher/categoricalCols",
                columns,
                null,
                hasher.get().setNumFeatures(1000).setCategoricalCols(words("real count")));
    }
}

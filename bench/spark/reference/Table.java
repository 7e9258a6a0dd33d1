package reference;

import java.util.List;
import org.apache.spark.sql.Row;

/** Rows with columns that are written "name:type". A table with a name is written once, under "datasets"; the name of any other is null. */
record Table(String name, List<String> columns, List<Row> rows) {}

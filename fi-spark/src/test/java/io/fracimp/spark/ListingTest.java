package io.fracimp.spark;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.fracimp.core.Options;
import io.fracimp.core.Variable;
import io.fracimp.estimators.Estimate;
import io.fracimp.pipeline.Analysis;
import io.fracimp.pipeline.Job;
import java.nio.file.Path;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs the listing of docs/spark.md. */
class ListingTest {
  @Test
  void theReleaseGivesTheEstimate(@TempDir Path folder) {
    SparkSession spark = Survey.SPARK;
    Dataset<Row> people =
        spark
            .range(300)
            .selectExpr(
                "id as person_id",
                "20 + id % 61 as age",
                "1 + id % 4 as weight",
                "id % 11 as psu",
                "case when id % 7 > 0 then array('poor', 'fair', 'good')[int(id % 3)] end as"
                    + " health");
    String target = folder.resolve("release").toString();

    SparkTable table =
        SparkTable.of(
                people,
                Variable.ordinal("health", "poor", "fair", "good"),
                Variable.continuous("age"),
                Variable.continuous("weight"),
                Variable.continuous("psu"))
            .orderedBy("person_id");
    Job job =
        table
            .job()
            .design(Options.of("weight", "weight").with("cluster", "psu"))
            .impute("health")
            .covariates("~ age")
            .variance(Options.of("replicates", 20))
            .analysis(Analysis.of("proportions", "health"));
    Estimate poor;
    try (SparkResult result = SparkPipeline.create().run(table, job)) {
      poor = result.estimate("proportions", "health=poor");
      result.release().write().parquet(target);
    }

    Row share =
        spark
            .read()
            .parquet(target)
            .selectExpr("sum(if(health = 'poor', fi_weight, 0)) / sum(fi_weight)")
            .first();
    assertThat(share.getDouble(0)).isCloseTo(poor.value(), within(1e-12));
  }
}

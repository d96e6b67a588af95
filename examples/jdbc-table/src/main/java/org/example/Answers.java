package org.example;

import io.fracimp.core.Column;
import io.fracimp.core.Options;
import io.fracimp.core.Table;
import io.fracimp.core.Variable;
import io.fracimp.models.ModelSpec;
import io.fracimp.pipeline.Analysis;
import io.fracimp.pipeline.Job;
import io.fracimp.pipeline.Pipeline;
import io.fracimp.pipeline.Result;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.DoubleStream;

/** Builds a table from a query, and imputes it. SQL's NULL is a missing value. */
public final class Answers {
  private static final Variable TRUST = Variable.ordinal("trust", "low", "middle", "high");
  private static final Variable AREA = Variable.nominal("area", "town", "country");

  private Answers() {}

  static Table read(Connection connection) throws SQLException {
    List<String> trust = new ArrayList<>();
    List<String> area = new ArrayList<>();
    DoubleStream.Builder weight = DoubleStream.builder();
    try (Statement statement = connection.createStatement();
        ResultSet rows =
            statement.executeQuery("select trust, area, weight from answers order by id")) {
      while (rows.next()) {
        trust.add(rows.getString("trust"));
        area.add(rows.getString("area"));
        double value = rows.getDouble("weight");
        weight.add(rows.wasNull() ? Double.NaN : value);
      }
    }
    return Table.of(
        Column.ofLabels(TRUST, trust.toArray(String[]::new)),
        Column.ofLabels(AREA, area.toArray(String[]::new)),
        Column.of(Variable.continuous("weight"), weight.build().toArray()));
  }

  static Result analyse(Table table) {
    return Pipeline.create()
        .run(
            Job.on(table)
                .design(Options.of("weight", "weight"))
                .model(ModelSpec.of("trust ~ area").with("parallel", false))
                .analysis(Analysis.of("proportions", "trust")));
  }

  /** Takes a JDBC URL. */
  public static void main(String[] args) throws SQLException {
    try (Connection connection = DriverManager.getConnection(args[0])) {
      analyse(read(connection)).tables().get(0).estimates().forEach(System.out::println);
    }
  }
}

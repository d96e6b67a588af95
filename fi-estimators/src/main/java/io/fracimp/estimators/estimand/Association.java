package io.fracimp.estimators.estimand;

import io.fracimp.core.Option;
import io.fracimp.core.Options;
import io.fracimp.core.Schema;
import io.fracimp.core.Variable;
import io.fracimp.estimators.Estimand;
import io.fracimp.estimators.Estimator;
import io.fracimp.estimators.Estimators;
import io.fracimp.estimators.Term;
import io.fracimp.models.ModelCatalog;
import java.util.List;
import java.util.stream.Stream;

/**
 * Measures of association that rest on C − D, the chance of a concordant less that of a discordant
 * pair.
 */
public final class Association implements Estimand {
  private static final long serialVersionUID = 1L;

  @Override
  public String name() {
    return "association";
  }

  @Override
  public String summary() {
    return "C - D, gamma, tau-b and Somers' d";
  }

  @Override
  public List<Option> options() {
    return List.of(Of.ORDERED_PAIR);
  }

  @Override
  public Estimator bind(Options options, Schema schema, ModelCatalog catalog) {
    List<Variable> pair = Of.ordered(options, schema, 2, 2);
    List<Term> terms =
        Stream.of(
                "C-D",
                "gamma",
                "tau-b",
                "somers-d/" + pair.get(1).name(),
                "somers-d/" + pair.get(0).name())
            .map(name -> Term.named(name).between(-1, 1).testedAgainst(0))
            .toList();
    return Estimators.ofTable(
        pair,
        terms,
        table -> {
          Pairs pairs = Pairs.of(table);
          double difference = pairs.difference();
          return new double[] {
            difference,
            difference / (pairs.concordant() + pairs.discordant()),
            difference / Math.sqrt(pairs.untiedOnRows() * pairs.untiedOnColumns()),
            difference / pairs.untiedOnRows(),
            difference / pairs.untiedOnColumns()
          };
        });
  }
}

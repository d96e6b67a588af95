package io.fracimp.estimators.fractional;

import io.fracimp.core.math.LinearSolver;
import io.fracimp.core.math.Newton;
import io.fracimp.core.math.Objective;
import io.fracimp.core.math.Vectors;
import io.fracimp.core.rows.Blocks;
import io.fracimp.core.rows.UnitWeights;
import io.fracimp.models.engine.Evaluation;
import io.fracimp.models.engine.Penalty;
import io.fracimp.models.engine.Screening;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.IntStream;

/**
 * The log-likelihood of the observed data under a sequence of models. Its maximum is the fixed
 * point of the papers' EM iteration. The score comes from Fisher's identity and the information
 * from Louis's. The complete-data information gives the cautious step, which is EM's with one
 * Newton iteration per model. Not thread-safe.
 */
final class ObservedLikelihood implements Objective {
  /**
   * Above this many parameters Louis's information costs far more than a gradient, and is put off.
   */
  private static final int CHEAP = 150;

  private static final int CURVATURES_WITHOUT_LOUIS = 4;

  private final Drawing drawing;
  private final Sequence sequence;
  private final Blocks blocks;
  private final UnitWeights weights;
  private final List<Screening> screenings;
  private final Map<Integer, Penalty> penalties;
  private int curvatures;

  /** Creates the likelihood; the {@code weights} average one per unit. */
  ObservedLikelihood(
      Drawing drawing,
      Blocks blocks,
      UnitWeights weights,
      List<Screening> screenings,
      Map<Integer, Penalty> penalties) {
    this.drawing = drawing;
    this.sequence = drawing.sequence();
    this.blocks = blocks;
    this.weights = weights;
    this.screenings = screenings;
    this.penalties = new TreeMap<>(penalties);
  }

  Newton.Tolerance tolerance() {
    return sequence.size() <= CHEAP
        ? Newton.Tolerance.FULL
        : new Newton.Tolerance(Newton.Tolerance.FULL.absolute(), 0, 12);
  }

  @Override
  public Slope at(double[] point) {
    double[] slope =
        pass(
            drawing,
            blocks,
            weights,
            point,
            point.length + 1,
            (posterior, unitWeights, totals) -> {
              totals[0] += Vectors.dot(unitWeights, posterior.logLikelihoods);
              for (Evaluation evaluation : posterior.evaluations) {
                totals[0] += evaluation.invalid() > 0 ? Double.NaN : 0;
              }
              posterior.addScore(posterior.fullWeights(unitWeights), totals, 1);
            });
    penalties.forEach(
        (t, penalty) -> {
          double[] part = penalty.slope(sequence.part(point, t));
          slope[0] += part[0];
          for (int i = 1; i < part.length; i++) {
            slope[sequence.offset(t) + i] += part[i];
          }
        });
    return new Slope(slope[0], Arrays.copyOfRange(slope, 1, slope.length));
  }

  /** Returns the value of the penalties. */
  double penalty(double[] point) {
    return penalties.entrySet().stream()
        .mapToDouble(entry -> entry.getValue().slope(sequence.part(point, entry.getKey()))[0])
        .sum();
  }

  @Override
  public Optional<LinearSolver> curvature(double[] point) {
    if (sequence.size() > CHEAP && curvatures++ < CURVATURES_WITHOUT_LOUIS) {
      return cautiousCurvature(point);
    }
    return LinearSolver.cholesky(information(point), fixed()).or(() -> cautiousCurvature(point));
  }

  @Override
  public Optional<LinearSolver> cautiousCurvature(double[] point) {
    double[][] information = completeInformation(point);
    List<LinearSolver> solvers =
        IntStream.range(0, sequence.length)
            .mapToObj(t -> LinearSolver.damped(information[t], screenings.get(t).fixed()))
            .flatMap(Optional::stream)
            .toList();
    Sequence models = sequence;
    return solvers.size() < sequence.length
        ? Optional.empty()
        : Optional.of(
            b ->
                IntStream.range(0, models.length)
                    .mapToObj(t -> solvers.get(t).solve(models.part(b, t)))
                    .flatMapToDouble(Arrays::stream)
                    .toArray());
  }

  /** Returns the lower triangle of the observed information. */
  double[] information(double[] point) {
    int size = point.length;
    double[] matrix =
        Vectors.scaled(
            pass(
                drawing,
                blocks,
                weights,
                point,
                size * size,
                (posterior, unitWeights, totals) ->
                    posterior.addMissingInformation(unitWeights, totals)),
            -1);
    double[][] complete = completeInformation(point);
    for (int t = 0; t < sequence.length; t++) {
      int own = sequence.structure(t).size();
      for (int i = 0; i < own; i++) {
        for (int j = 0; j <= i; j++) {
          matrix[(sequence.offset(t) + i) * size + sequence.offset(t) + j] +=
              complete[t][i * own + j];
        }
      }
    }
    return matrix;
  }

  private double[][] completeInformation(double[] point) {
    Sequence models = sequence;
    int[] starts = new int[models.length + 1];
    for (int t = 0; t < models.length; t++) {
      starts[t + 1] = starts[t] + models.structure(t).size() * models.structure(t).size();
    }
    double[] all =
        pass(
            drawing,
            blocks,
            weights,
            point,
            starts[models.length],
            (posterior, unitWeights, totals) -> {
              double[] rowWeights = posterior.fullWeights(unitWeights);
              for (int t = 0; t < models.length; t++) {
                Evaluation evaluation = posterior.evaluations[t];
                evaluation.addInformation(
                    evaluation.sites().totals(rowWeights),
                    totals,
                    starts[t],
                    models.structure(t).size());
              }
            });
    double[][] information = new double[models.length][];
    Arrays.setAll(information, t -> Arrays.copyOfRange(all, starts[t], starts[t + 1]));
    penalties.forEach(
        (t, penalty) ->
            Vectors.addScaled(information[t], 1, penalty.information(models.part(point, t))));
    return information;
  }

  boolean[] fixed() {
    boolean[] fixed = new boolean[sequence.size()];
    for (int t = 0; t < sequence.length; t++) {
      System.arraycopy(
          screenings.get(t).fixed(), 0, fixed, sequence.offset(t), sequence.structure(t).size());
    }
    return fixed;
  }

  @Override
  public double stepSize(double[] step) {
    return Arrays.stream(stepSizes(step)).max().orElse(0);
  }

  private double[] stepSizes(double[] step) {
    return IntStream.range(0, sequence.length)
        .mapToDouble(t -> screenings.get(t).stepSize(sequence.part(step, t)))
        .toArray();
  }

  /**
   * Returns the models that kept a search from converging: those at the edge of their family, or
   * else those still moving.
   */
  List<Integer> culprits(Newton.Result result) {
    double[] beyond =
        Vectors.plus(
            result.point(), result.status() == Newton.Status.STALLED ? 1e-3 : 0, result.step());
    double[] invalid =
        pass(
            drawing,
            blocks,
            weights,
            beyond,
            sequence.length,
            (posterior, unitWeights, totals) -> {
              for (int t = 0; t < totals.length; t++) {
                totals[t] += posterior.evaluations[t].invalid();
              }
            });
    double[] blame = Vectors.sum(invalid) > 0 ? invalid : stepSizes(result.step());
    double most = Arrays.stream(blame).max().orElse(0);
    return IntStream.range(0, sequence.length)
        .filter(t -> !(blame[t] < 0.2 * most))
        .boxed()
        .toList();
  }

  private interface Pass extends Serializable {
    void add(Posterior posterior, double[] unitWeights, double[] totals);
  }

  private static double[] pass(
      Drawing drawing, Blocks blocks, UnitWeights weights, double[] point, int length, Pass pass) {
    return blocks.sum(
        length,
        (block, totals) -> {
          double[] unitWeights = weights.of(block);
          pass.add(Posterior.ofLikelihood(drawing, block, point, unitWeights), unitWeights, totals);
        });
  }
}

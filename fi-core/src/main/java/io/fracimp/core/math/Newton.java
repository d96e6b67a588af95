package io.fracimp.core.math;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Newton's method with step halving. A factorised curvature is reused, with BFGS corrections, for
 * as long as it converges fast, so that most iterations need only a gradient. Each search has its
 * own state, so many may run at once.
 */
public final class Newton {
  private static final int MAX_ITERATIONS = 300;
  private static final int MEMORY = 30;
  private static final double SHORTEST_STEP = 1e-7;
  private static final double FLAT = 1e-7;
  private static final double MOVING = 0.02;

  /** How a search ended. */
  public enum Status {
    /** The gradient and the step both vanished. */
    CONVERGED,
    /** The function stopped rising while the steps stayed large, as under separation. */
    DIVERGED,
    /** No step climbs, or the iterations ran out, as at the edge of the allowed region. */
    STALLED
  }

  /**
   * When to stop. The decrement is g'H⁻¹g: the squared distance to the maximum in standard errors.
   *
   * @param absolute a decrement that is small enough
   * @param relative a share of the first decrement that is small enough
   * @param patience the fewest iterations between two curvatures
   */
  public record Tolerance(double absolute, double relative, int patience) {
    /** For a full-sample fit: within 10⁻⁸ standard errors before the last step. */
    public static final Tolerance FULL = new Tolerance(1e-16, 0, 1);

    /** For a replicate that starts at the full-sample fit: within 0.003% of the way it moves. */
    public static final Tolerance REPLICATE = new Tolerance(1e-18, 1e-9, 15);
  }

  /** Where a search ended, with the last value, decrement and proposed step. */
  public record Result(
      Status status,
      double[] point,
      double value,
      double decrement,
      double[] step,
      int iterations) {
    /** Returns whether the point is a maximum. */
    public boolean converged() {
      return status == Status.CONVERGED;
    }
  }

  private record Secant(double[] step, double[] change, double product) {}

  private final Objective objective;
  private final Tolerance tolerance;
  private final List<Secant> secants = new ArrayList<>();
  private Optional<LinearSolver> curvature;
  private double[] point;
  private Objective.Slope slope;
  private boolean fresh;
  private int age;
  private double length = 1;

  private Newton(
      Objective objective, double[] start, Tolerance tolerance, @Nullable LinearSolver known) {
    this.objective = objective;
    this.tolerance = tolerance;
    this.point = start;
    this.slope = objective.at(start);
    this.curvature = Optional.ofNullable(known);
  }

  /** Climbs from a starting point. */
  public static Result maximise(Objective objective, double[] start, Tolerance tolerance) {
    return new Newton(objective, start, tolerance, null).search();
  }

  /** Climbs from a starting point, with a curvature that is known to be close. */
  public static Result maximise(
      Objective objective, double[] start, Tolerance tolerance, LinearSolver curvature) {
    return new Newton(objective, start, tolerance, curvature).search();
  }

  private Result search() {
    double[] step = new double[point.length];
    double decrement = Double.POSITIVE_INFINITY;
    double enough = tolerance.absolute();
    int flatSteps = 0;
    int iteration = 0;
    if (Double.isFinite(slope.value()) && curvature.isEmpty()) {
      use(objective.curvature(point));
    }
    for (;
        iteration < MAX_ITERATIONS && Double.isFinite(slope.value()) && curvature.isPresent();
        iteration++) {
      double previous = decrement;
      step = direction();
      decrement = Vectors.dot(step, slope.gradient());
      if (age >= tolerance.patience() && decrement > 0.03 * previous && decrement > enough) {
        use(objective.curvature(point));
        step = direction();
        decrement = Vectors.dot(step, slope.gradient());
      }
      if (iteration == 0) {
        enough = Math.max(enough, tolerance.relative() * Math.min(decrement, 1e4));
      }
      boolean moving = objective.stepSize(step) > MOVING;
      // Rounding in the gradient can keep the decrement above a strict tolerance for ever.
      boolean atFloor = fresh && decrement < 1e-11 && decrement > 0.9 * previous;
      if ((decrement <= enough || atFloor) && !moving) {
        double[] last = decrement < 1e-4 ? Vectors.plus(point, 1, step) : point;
        return new Result(Status.CONVERGED, last, slope.value(), decrement, step, iteration);
      }
      flatSteps = moving && decrement < FLAT ? flatSteps + 1 : 0;
      if (flatSteps == 4) {
        return new Result(Status.DIVERGED, point, slope.value(), decrement, step, iteration);
      }
      if (!climb(step) && !recover()) {
        break;
      }
    }
    return new Result(Status.STALLED, point, slope.value(), decrement, step, iteration);
  }

  private boolean recover() {
    if (!fresh) {
      use(objective.curvature(point));
      if (climb(direction())) {
        return true;
      }
    }
    use(objective.cautiousCurvature(point));
    return climb(direction());
  }

  private void use(Optional<LinearSolver> solver) {
    curvature = solver;
    secants.clear();
    fresh = true;
    age = 0;
  }

  /** The two-loop recursion of limited-memory BFGS, around the factorised curvature. */
  private double[] direction() {
    if (curvature.isEmpty()) {
      return Vectors.scaled(point, Double.NaN);
    }
    double[] work = slope.gradient().clone();
    double[] shares = new double[secants.size()];
    for (int i = shares.length - 1; i >= 0; i--) {
      Secant secant = secants.get(i);
      shares[i] = Vectors.dot(secant.step(), work) / secant.product();
      Vectors.addScaled(work, -shares[i], secant.change());
    }
    double[] step = curvature.get().solve(work);
    for (int i = 0; i < shares.length; i++) {
      Secant secant = secants.get(i);
      Vectors.addScaled(
          step, shares[i] - Vectors.dot(secant.change(), step) / secant.product(), secant.step());
    }
    return step;
  }

  private boolean climb(double[] step) {
    double promised = Vectors.dot(step, slope.gradient());
    if (!(promised >= 0)) {
      return false;
    }
    double rounding = 1e-12 * (1 + Math.abs(slope.value()));
    for (double share = Math.min(1, 8 * length); share >= SHORTEST_STEP; share /= 2) {
      double[] next = Vectors.plus(point, share, step);
      Objective.Slope there = objective.at(next);
      double[] change = Vectors.plus(slope.gradient(), -1, there.gradient());
      double product = share * Vectors.dot(step, change);
      // Where the rise is lost in rounding, the slope along the step tells whether it overshot.
      boolean rose =
          share * promised > 10 * rounding
              ? there.value() >= slope.value() + 1e-4 * share * promised
              : Double.isFinite(there.value()) && product <= 1.9 * share * promised;
      if (rose && Double.isFinite(product)) {
        if (secants.size() == MEMORY) {
          secants.remove(0);
        }
        if (product > 1e-6 * share * promised) {
          secants.add(new Secant(Vectors.scaled(step, share), change, product));
        }
        point = next;
        slope = there;
        length = share;
        fresh = false;
        age++;
        return true;
      }
    }
    return false;
  }
}

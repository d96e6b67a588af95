package survey;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Random;

/**
 * Writes the example survey: {@code java MakeSurvey.java survey.csv}.
 *
 * <p>It is an invented health survey with ten neighbourhoods in each of eight strata. Villages are
 * oversampled, and neighbours resemble one another. Answers go missing at random given age, sex and
 * taxed income, most often among the old and the poor, whose health is worst; so the complete cases
 * look too healthy. {@link Random} and {@link StrictMath} give the same bytes on every JDK.
 */
public final class MakeSurvey {
  private static final String HEADER =
      "id,region,stratum,psu,weight,age,sex,tax_income,education,work,smoker,cigarettes,health,satisfaction,income\n";
  private static final String[] REGIONS = {"North", "East", "South", "West"};
  private static final String[] EDUCATION = {"primary", "secondary", "tertiary"};
  private static final String[] CIGARETTES = {"1-9", "10-19", "20+"};
  private static final String[] HEALTH = {"poor", "fair", "good", "very good", "excellent"};

  private final Random random = new Random(2026);
  private final StringBuilder csv = new StringBuilder(HEADER);
  private int people;

  private MakeSurvey() {}

  public static void main(String[] arguments) throws IOException {
    MakeSurvey survey = new MakeSurvey();
    for (int stratum = 0; stratum < 8; stratum++) {
      for (int cluster = 1; cluster <= 10; cluster++) {
        survey.addNeighbourhood(stratum, cluster);
      }
    }
    Files.writeString(Path.of(arguments[0]), survey.csv);
  }

  private void addNeighbourhood(int stratum, int cluster) {
    boolean rural = stratum % 2 == 1;
    int region = stratum / 2;
    double wealth = 0.3 * normal() + 0.1 * region - (rural ? 0.35 : 0);
    double weight = (rural ? 350 : 900) * StrictMath.exp(0.2 * normal());
    for (int person = 35 + random.nextInt(31); person > 0; person--) {
      csv.append(
          format(
              "%05d,%s,%d,%d,%.1f,%s\n",
              ++people,
              REGIONS[region],
              stratum + 1,
              cluster,
              weight * StrictMath.exp(0.15 * normal()),
              person(wealth, rural)));
    }
  }

  private String person(double wealth, boolean rural) {
    int age = 18 + random.nextInt(45) + random.nextInt(rural ? 30 : 22);
    double decades = (age - 48) / 10.0;
    int female = random.nextInt(2);
    int education = ordinal(wealth - 0.3 * decades, -1.4, 0.8);
    double retired = StrictMath.exp(-3.6 + 2.2 * decades);
    double unemployed = StrictMath.exp(-1.5 - 0.5 * education + 0.3 * female);
    double draw = random.nextDouble() * (1 + retired + unemployed);
    String work = draw < 1 ? "employed" : draw < 1 + retired ? "retired" : "not working";
    double means =
        0.5 * wealth
            + 0.25 * (education - 1)
            - 0.1 * female
            - (draw < 1 ? 0 : 0.4)
            + 0.35 * normal();
    double taxed = means + 0.2 * normal();
    int smoker = ordinal(-0.5 * education - 0.3 * female - 0.1 * decades, 0.5);
    int cigarettes = ordinal(0.2 * decades - 0.5 * female, -0.6, 1.1);
    int health =
        ordinal(
            -0.55 * decades + 1.1 * means - smoker * (0.4 + 0.3 * cigarettes), -3, -1.4, 0.3, 2);
    int satisfaction =
        ordinal(0.7 * (health - 2) + 0.6 * means + 0.1 * decades, -3.2, -1.8, -0.3, 1.7);

    double reluctance = 0.45 * decades - 1.1 * taxed - 0.2 * female;
    boolean smokingUnknown = skips(reluctance, 3.6);
    return String.join(
        ",",
        Integer.toString(age),
        female == 1 ? "female" : "male",
        format("%.0f", 31_000 * StrictMath.exp(taxed)),
        skips(reluctance, 3.8) ? "" : EDUCATION[education],
        skips(reluctance, 4.2) ? "" : work,
        smokingUnknown ? "refused" : smoker == 1 ? "yes" : "no",
        smokingUnknown || smoker == 0 || skips(reluctance, 2.5) ? "" : CIGARETTES[cigarettes],
        skips(1.4 * reluctance, 2.2) ? (random.nextBoolean() ? "refused" : "") : HEALTH[health],
        skips(reluctance, 2.4) ? "9" : Integer.toString(satisfaction + 1),
        skips(reluctance, 2.1)
            ? (random.nextInt(3) == 0 ? "-8" : "-9")
            : format("%.0f00", 340 * StrictMath.exp(means + 0.15 * normal())));
  }

  /** Draws a level, counted from zero, from a proportional odds model. */
  private int ordinal(double predictor, double... cutPoints) {
    double uniform = random.nextDouble();
    double latent = predictor + StrictMath.log(uniform / (1 - uniform));
    int level = 0;
    while (level < cutPoints.length && latent > cutPoints[level]) {
      level++;
    }
    return level;
  }

  private boolean skips(double reluctance, double threshold) {
    return ordinal(reluctance, threshold) == 1;
  }

  private double normal() {
    return StrictMath.sqrt(-2 * StrictMath.log(1 - random.nextDouble()))
        * StrictMath.cos(2 * Math.PI * random.nextDouble());
  }

  private static String format(String pattern, Object... values) {
    return String.format(Locale.ROOT, pattern, values);
  }
}

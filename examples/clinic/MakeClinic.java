import java.util.Locale;
import java.util.Random;

/**
 * Prints clinic.csv, a made-up study of pain after a therapy: {@code java MakeClinic.java >
 * clinic.csv}. Patients in more pain are likelier to get the therapy, which helps, and likelier to
 * drop out.
 */
public final class MakeClinic {
  private static final String[] PAIN = {"none", "mild", "severe"};

  public static void main(String[] arguments) {
    Random random = new Random(1);
    System.out.println("id,age,baseline,therapy,week1,week4,week8");
    for (int id = 1; id <= 800; id++) {
      int age = 25 + random.nextInt(56);
      double older = (age - 52) / 16.0;
      double baseline = random.nextGaussian();
      boolean therapy = random.nextDouble() < expit(baseline - 0.3 * older);
      StringBuilder line =
          new StringBuilder(
              String.format(
                  Locale.ROOT,
                  "%d,%d,%.1f,%s",
                  id,
                  age,
                  5 + 1.5 * baseline,
                  therapy ? "yes" : "no"));
      int pain = 1;
      boolean present = true;
      for (int visit = 0; visit < 3; visit++) {
        present &= visit == 0 || random.nextDouble() < expit(2.4 - 0.8 * pain - 0.4 * older);
        double latent =
            0.8 * baseline + 0.3 * older + 0.7 * pain - (therapy ? 0.6 : 0) + random.nextGaussian();
        pain = latent < -0.1 ? 0 : latent < 1.2 ? 1 : 2;
        line.append(',').append(present ? PAIN[pain] : "");
      }
      System.out.println(line);
    }
  }

  private static double expit(double logit) {
    return 1 / (1 + StrictMath.exp(-logit));
  }
}

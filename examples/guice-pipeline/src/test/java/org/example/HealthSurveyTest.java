package org.example;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.fracimp.core.Notes;
import io.fracimp.io.DataFile;
import io.fracimp.io.ReleaseFile;
import io.fracimp.pipeline.Result;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class HealthSurveyTest {
  private static final String SURVEY = "../survey/survey.csv";

  /** They agree in 70% of cases, and would by chance in 50%. */
  @Test
  void kappaHasItsTextbookValue() {
    assertEquals(0.4, Kappa.of(new double[][] {{0.4, 0.1}, {0.2, 0.3}})[0], 1e-12);
  }

  @Test
  void theModuleSwapsTheLinkAndTheVariance() {
    Result result = HealthSurvey.withHouseRules(HealthSurvey.job(DataFile.open(Path.of(SURVEY))));
    assertEquals("jackknife", result.provenance().variance());
    assertEquals("cumulative probit", result.models().get(0).models().get(0).family());
    assertTrue(result.estimate("kappa", "sex=female/kappa").lower() > 0);
  }

  @Test
  void writesARelease(@TempDir Path folder) {
    Path release = folder.resolve("release.csv");
    HealthSurvey.main(new String[] {SURVEY, release.toString()});
    assertTrue(ReleaseFile.open(release, new Notes()).replicateScale().count() > 0);
  }
}

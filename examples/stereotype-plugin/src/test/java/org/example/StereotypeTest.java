package org.example;

import static org.junit.jupiter.api.Assertions.assertEquals;

import io.fracimp.core.Table;
import io.fracimp.core.Variable;
import io.fracimp.io.DataFile;
import io.fracimp.models.ModelSpec;
import io.fracimp.models.Regression;
import io.fracimp.pipeline.Analysis;
import io.fracimp.pipeline.Job;
import io.fracimp.pipeline.Pipeline;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;

/** make-fixture.R wrote the data and VGAM's fit. */
class StereotypeTest {
  private static final Table DATA =
      DataFile.open(Path.of("pain.csv"))
          .read(
              Variable.ordinal("pain", "none", "mild", "moderate", "severe"),
              Variable.continuous("age"),
              Variable.nominal("sex", "female", "male"));
  private static final ModelSpec MODEL =
      ModelSpec.of("pain ~ age + sex").with("family", "stereotype");

  @Test
  void fitsAsVgamDoes() throws IOException {
    List<String> expected = Files.readAllLines(Path.of("src/test/resources/vgam.csv"));
    List<Regression.Coefficient> found = Regression.fit(DATA, MODEL).coefficients();
    assertEquals(expected.size(), found.size());
    for (int i = 0; i < found.size(); i++) {
      String[] line = expected.get(i).split(",", -1);
      assertEquals(line[0], found.get(i).name());
      assertEquals(
          Double.parseDouble(line[1]),
          found.get(i).estimate(),
          1e-4 * found.get(i).standardError());
    }
  }

  @Test
  void hasStandardErrorsUnderFractionalAndDoublyRobustImputation() {
    Job job = Job.on(DATA).analysis(Analysis.of("proportions", "pain"));
    Pipeline pipeline = Pipeline.create();
    for (Job each :
        List.of(
            job.model(MODEL),
            job.strategy("doubly-robust").model(MODEL.with("response", "~ age + sex")))) {
      double linearized = pipeline.run(each).estimate("proportions", "pain=severe").standardError();
      assertEquals(
          pipeline
              .run(each.variance("jackknife"))
              .estimate("proportions", "pain=severe")
              .standardError(),
          linearized,
          0.02 * linearized);
    }
  }
}

package org.example;

import static org.junit.jupiter.api.Assertions.assertEquals;

import io.fracimp.core.Progress;
import io.fracimp.models.ModelSpec;
import io.fracimp.studies.Figure;
import io.fracimp.studies.Measured;
import io.fracimp.studies.Method;
import io.fracimp.studies.Row;
import io.fracimp.studies.Runner;
import io.fracimp.studies.Study;
import io.fracimp.studies.Tables;
import io.fracimp.studies.catalog.Studies;
import java.util.List;
import org.junit.jupiter.api.Test;

/** The family beside the built-in methods, in one of the thesis's simulations. */
class StereotypeStudyTest {
  @Test
  void removesTheBiasOfCompleteCases() {
    ModelSpec model = ModelSpec.of("y ~ x1 + x2").with("family", "stereotype");
    Study study = Studies.named("thesis-3.2").with(Method.of("MINE", job -> job.model(model)));
    List<Row> rows = new Runner(Runner.Effort.of(20), Progress.none()).run(study);
    String table = Tables.text(rows);

    List<Row> mine = rows.stream().filter(row -> row.method().equals("MINE")).toList();
    assertEquals(6, mine.size(), table);
    for (Row row : mine) {
      Measured bias = row.get(Figure.BIAS_PERCENT);
      assertEquals(0, row.failed(), table);
      assertEquals(0, bias.value(), 4 * bias.error(), table);
    }
  }
}

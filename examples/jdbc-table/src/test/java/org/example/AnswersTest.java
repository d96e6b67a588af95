package org.example;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import org.junit.jupiter.api.Test;

class AnswersTest {
  /** The model is saturated, so each area's respondents stand for the whole area. */
  @Test
  void imputesWithinAreas() throws SQLException {
    try (Connection connection = DriverManager.getConnection("jdbc:h2:mem:");
        Statement statement = connection.createStatement()) {
      statement.execute(
          "create table answers (id int auto_increment, trust varchar, area varchar, weight"
              + " double)");
      for (String group :
          List.of(
              "'low', 'town', 1",
              "'low', 'town', 1",
              "'middle', 'town', 1",
              "'high', 'town', 1",
              "null, 'town', 1",
              "'low', 'country', 3",
              "'middle', 'country', 3",
              "'high', 'country', 3",
              "null, 'country', 3",
              "null, 'country', 3")) {
        statement.execute(
            "insert into answers (trust, area, weight) select "
                + group
                + " from system_range(1, 10)");
      }
      assertEquals(
          0.25 / 2 + 0.75 / 3,
          Answers.analyse(Answers.read(connection)).estimate("proportions", "trust=low").value(),
          1e-9);
    }
  }
}

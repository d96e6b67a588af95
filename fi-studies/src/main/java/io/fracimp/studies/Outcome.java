package io.fracimp.studies;

import io.fracimp.estimators.Estimate;
import java.util.Optional;

/**
 * What one method made of one parameter in one sample.
 *
 * @param estimate empty if the sample failed
 * @param failure why it failed
 * @param noted whether the result had a note, as it has when a separated model is penalised
 * @param rows the rows of one completed data set
 */
record Outcome(Optional<Estimate> estimate, String failure, boolean noted, long rows) {
  static Outcome failed(String why) {
    return new Outcome(Optional.empty(), why, false, 0);
  }
}

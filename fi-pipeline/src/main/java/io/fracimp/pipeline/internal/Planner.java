package io.fracimp.pipeline.internal;

import io.fracimp.core.Notes;
import io.fracimp.core.Options;
import io.fracimp.core.SurveyDesign;
import io.fracimp.pipeline.Job;

/** Checks jobs for an engine other than the pipeline's own. It reads no values of a job's table. */
public interface Planner {
  /** Returns the keys of a job's design. */
  Options design(Job job);

  /** Returns a job's plan, given a design with the same strata and replicate columns. */
  Plan plan(Job job, SurveyDesign design, Notes notes);
}

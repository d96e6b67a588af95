package io.fracimp.io.write;

/** The columns that a release adds. They are part of its format. */
public final class Names {
  public static final String UNIT = "fi_unit";
  public static final String WEIGHT = "fi_weight";
  public static final String REPLICATE = "fi_rep";
  public static final String REPLICATES = REPLICATE + "[0-9]+";
  public static final String IMPUTED = "fi_imputed_";
  public static final String APPLIES = "fi_applies_";
  public static final String IMPUTATION = ".imp";
  public static final String ID = ".id";

  /** Matches any of them. */
  public static final String ANY =
      "(?is)fi_(unit|weight|rep[0-9]+|imputed_.*|applies_.*)|\\.imp|\\.id";

  private Names() {}
}

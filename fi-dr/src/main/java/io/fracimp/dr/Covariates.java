package io.fracimp.dr;

/** The columns of a model that are not zero for one history. */
record Covariates(int[] columns, double[] values) {
  static Covariates of(double[] dense) {
    int count = 0;
    for (double value : dense) {
      count += value == 0 ? 0 : 1;
    }
    Covariates sparse = new Covariates(new int[count], new double[count]);
    for (int column = dense.length - 1; column >= 0; column--) {
      if (dense[column] != 0) {
        sparse.columns[--count] = column;
        sparse.values[count] = dense[column];
      }
    }
    return sparse;
  }
}

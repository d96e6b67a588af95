package org.example;

import io.fracimp.models.ModelFamily;
import io.fracimp.testkit.FamilyContract;

class StereotypeContractTest implements FamilyContract {
  @Override
  public ModelFamily plugin() {
    return new Stereotype();
  }
}

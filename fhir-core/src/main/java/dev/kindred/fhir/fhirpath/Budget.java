package dev.kindred.fhir.fhirpath;

/** Bounds the work of evaluations, since a short expression can take quadratic time. */
public final class Budget {
  private long steps;

  public Budget(long steps) {
    this.steps = steps;
  }

  public void grant(long more) {
    steps += more;
  }

  public boolean isSpent() {
    return steps < 0;
  }

  void spend(long cost) {
    steps -= cost;
    if (isSpent()) {
      throw new FhirPathException("the expression takes too many steps on this resource");
    }
  }
}

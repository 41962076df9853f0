package dev.kindred.fhir.terminology;

/** Whether a code is in a value set. */
public enum Membership {
  MEMBER,
  NOT_MEMBER,
  /** The value set draws on something that is not loaded, such as SNOMED CT. */
  UNKNOWN;

  static Membership of(boolean member) {
    return member ? MEMBER : NOT_MEMBER;
  }

  public Membership or(Membership other) {
    if (this == MEMBER || other == MEMBER) {
      return MEMBER;
    }
    return this == UNKNOWN ? UNKNOWN : other;
  }

  Membership and(Membership other) {
    return not().or(other.not()).not();
  }

  Membership not() {
    return this == UNKNOWN ? UNKNOWN : of(this == NOT_MEMBER);
  }
}

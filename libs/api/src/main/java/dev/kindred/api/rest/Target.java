package dev.kindred.api.rest;

/** What the path of an {@link Interaction} addresses. */
public enum Target {
  SERVER(false),
  /** The records of the path's {@code {type}}. */
  TYPE(false),
  RECORD(true),
  /** All patients' families, or the one that a parameter names. */
  PATIENTS(false),
  /** The family of the path's {@code {id}}, whether or not that Patient is stored. */
  PATIENT(true),
  COMPARTMENT(false),
  DEFINITIONS(false),
  DEFINITION(true),
  OPERATION_DEFINITIONS(false),
  OPERATION_DEFINITION(true),
  SUBSCRIPTIONS(false),
  SUBSCRIPTION(true),
  TOPICS(false),
  TOPIC(true),
  AUDIT_TRAIL(false),
  AUDIT_EVENT(true),
  /** An export or an import that was started earlier. */
  JOB(false);

  private final boolean instance;

  Target(boolean instance) {
    this.instance = instance;
  }

  boolean isInstance() {
    return instance;
  }
}

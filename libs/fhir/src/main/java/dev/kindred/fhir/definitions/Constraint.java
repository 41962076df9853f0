package dev.kindred.fhir.definitions;

/** An invariant whose breach is an error. */
public record Constraint(String key, String human, String expression) {}

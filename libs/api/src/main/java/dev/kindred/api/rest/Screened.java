package dev.kindred.api.rest;

import dev.kindred.fhir.outcome.Issue;
import java.util.List;

/** A query of known parameters, and a warning for each one that was taken out. */
public record Screened(Query query, List<Issue> notes) {}

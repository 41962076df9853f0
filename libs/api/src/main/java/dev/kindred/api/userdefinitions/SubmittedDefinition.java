package dev.kindred.api.userdefinitions;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.outcome.Issue;
import java.util.List;

/**
 * A definition that a user sent, fit to be stored.
 *
 * @param release that it is written for, which need not be that of the request
 * @param warnings the rules that cannot run, and faults that change no rule
 */
public record SubmittedDefinition(ObjectNode resource, Release release, List<Issue> warnings) {}

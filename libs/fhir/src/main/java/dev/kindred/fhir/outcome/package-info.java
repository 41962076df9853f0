/** Issues, refusals and the OperationOutcome that reports them. */
package dev.kindred.fhir.outcome;

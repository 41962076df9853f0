package dev.kindred.store.records;

/**
 * A {@code Patient.link} of any type.
 *
 * @param from the Patient that has it, as {@code Patient/1}
 * @param to its reference in normal form; empty if it has an identifier instead
 * @param confirmed whether a caller who may write both records made it
 */
public record PatientLink(String from, String to, boolean confirmed) {}

/** What identifies a stored record: its type, id, version, patient and body. */
package dev.kindred.fhir.record;

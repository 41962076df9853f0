/** The audit trail's entries, as AuditEvent and as a search. */
package dev.kindred.api.audit;

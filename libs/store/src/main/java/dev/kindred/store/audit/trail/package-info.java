/** Gathers and commits the audit entries of each request. */
package dev.kindred.store.audit.trail;

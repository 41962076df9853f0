/** Searches this service's audit trail, and records the gateway's refusals. */
package dev.kindred.store.audit;

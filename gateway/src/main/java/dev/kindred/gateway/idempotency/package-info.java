/** Prepares a write's Idempotency-Key for the services. */
package dev.kindred.gateway.idempotency;

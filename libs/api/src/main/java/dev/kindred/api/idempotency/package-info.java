/** The Idempotency-Key of a write. */
package dev.kindred.api.idempotency;

/** Keeps the first reply to each write with an Idempotency-Key. */
package dev.kindred.store.idempotency;

/** Runs batches, and splits transactions between the services. */
package dev.kindred.gateway.bundle;

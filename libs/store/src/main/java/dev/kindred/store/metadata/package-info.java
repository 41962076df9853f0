/** Tells the gateway what this service serves. */
package dev.kindred.store.metadata;

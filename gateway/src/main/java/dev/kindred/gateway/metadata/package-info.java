/** Serves the CapabilityStatement and the OperationDefinitions. */
package dev.kindred.gateway.metadata;

/** Streams {@code $export} and {@code $import} between a client and the services. */
package dev.kindred.gateway.bulk;

/** What the gateway and the services share of {@code $ingest}. */
package dev.kindred.api.ingest;

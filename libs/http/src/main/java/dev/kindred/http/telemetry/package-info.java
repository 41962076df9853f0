/** Request ids, logs, metrics and traces that hold no health data. */
package dev.kindred.http.telemetry;

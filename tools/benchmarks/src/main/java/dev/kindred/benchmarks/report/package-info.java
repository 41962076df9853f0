/** Writes the results into the manual. */
package dev.kindred.benchmarks.report;

/** Measures what a read in an earlier release costs. */
package dev.kindred.benchmarks.reads;

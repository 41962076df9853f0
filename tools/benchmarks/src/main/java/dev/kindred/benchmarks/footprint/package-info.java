/** Measures start-up time and memory. */
package dev.kindred.benchmarks.footprint;

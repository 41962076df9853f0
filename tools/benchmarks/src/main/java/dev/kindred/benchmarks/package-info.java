/** The command {@code tools/benchmarks/run}. */
package dev.kindred.benchmarks;

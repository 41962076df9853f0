/** Options, processes and connections for all benchmarks. */
package dev.kindred.benchmarks.harness;

/** The fictional families and the requests of a load. */
package dev.kindred.benchmarks.workload;

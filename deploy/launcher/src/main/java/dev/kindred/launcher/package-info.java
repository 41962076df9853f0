/** Starts PostgreSQL and the three applications, for {@code deploy/run}, tests and benchmarks. */
package dev.kindred.launcher;

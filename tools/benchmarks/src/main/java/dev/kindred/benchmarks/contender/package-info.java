/** Starts and loads each server that is compared. */
package dev.kindred.benchmarks.contender;

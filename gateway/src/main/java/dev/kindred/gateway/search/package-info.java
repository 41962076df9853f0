/** Runs the searches that reach across types: chains, includes and merged pages. */
package dev.kindred.gateway.search;

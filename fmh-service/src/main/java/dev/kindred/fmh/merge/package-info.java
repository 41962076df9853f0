/** This service's own rules for a merge. */
package dev.kindred.fmh.merge;

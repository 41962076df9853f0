/** The parameters of {@code Patient/$merge} and {@code $unmerge}, and what is said of a merge. */
package dev.kindred.api.merge;

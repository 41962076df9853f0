/** What the change log costs a write, and how soon its readers learn of one. */
@NullMarked
package dev.kindred.benchmarks.changes;

import org.jspecify.annotations.NullMarked;

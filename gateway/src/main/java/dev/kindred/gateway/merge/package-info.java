/** {@code $merge} and {@code $unmerge}, each one transaction across both services. */
package dev.kindred.gateway.merge;

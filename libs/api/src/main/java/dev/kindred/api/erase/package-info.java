/** The request and the result of {@code $erase}. */
package dev.kindred.api.erase;

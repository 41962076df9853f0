/** {@code _summary} and {@code _elements}. */
package dev.kindred.api.subset;

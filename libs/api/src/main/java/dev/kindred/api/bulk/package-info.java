/** The requests, lines and states of exports and imports. */
package dev.kindred.api.bulk;

/** The parameters of a history. */
package dev.kindred.api.history;

/** Verifies bearer tokens. */
package dev.kindred.http.access;

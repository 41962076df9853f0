/** SMART scopes, what a token grants, and the activities that are audited. */
package dev.kindred.api.access;

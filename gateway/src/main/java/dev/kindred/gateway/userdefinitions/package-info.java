/** Passes on changes to users' definitions, and reports their indexing. */
package dev.kindred.gateway.userdefinitions;

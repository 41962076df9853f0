/** The definitions that a server lists and enforces, users' own among them. */
package dev.kindred.api.userdefinitions;

/** The table of interactions, and requests and replies free of their transport. */
package dev.kindred.api.rest;

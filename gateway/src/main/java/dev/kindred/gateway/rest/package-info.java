/** Takes the public HTTP requests, and finds who answers each. */
package dev.kindred.gateway.rest;

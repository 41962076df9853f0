/** Takes a service's HTTP requests, alone or in groups, to their handlers. */
package dev.kindred.store.rest;

/** Calls the services' replicas, and keeps up with what they serve. */
package dev.kindred.gateway.upstream;

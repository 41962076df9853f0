/** Serves the OpenAPI document under the client's address. */
package dev.kindred.gateway.openapi;

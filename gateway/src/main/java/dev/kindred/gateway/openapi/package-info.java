/** Serves the OpenAPI documents under the client's address. */
package dev.kindred.gateway.openapi;

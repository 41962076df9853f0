/** Builds the OpenAPI document, and guards it against breaking changes. */
package dev.kindred.openapi;

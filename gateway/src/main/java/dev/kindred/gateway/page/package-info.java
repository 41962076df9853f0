/** Serves the web page. */
package dev.kindred.gateway.page;

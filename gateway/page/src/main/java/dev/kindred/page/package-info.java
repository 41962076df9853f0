/** Compiles the web page's TypeScript at build time. */
package dev.kindred.page;

/** Takes a request from the socket to its handler, alike in all three applications. */
package dev.kindred.http;

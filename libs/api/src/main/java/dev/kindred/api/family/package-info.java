/** How a request names a family and its format, and how much is known of it. */
package dev.kindred.api.family;

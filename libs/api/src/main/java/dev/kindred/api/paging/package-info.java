/** Pages, cursors and the Bundles that carry them. */
package dev.kindred.api.paging;

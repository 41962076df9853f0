/** Indexes stored records anew after the definitions change. */
package dev.kindred.store.userdefinitions.reindex;

/** Creates, updates, patches and deletes, alone or in a transaction. */
package dev.kindred.store.write;

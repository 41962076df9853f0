/** Stores users' definitions, and copies them between the services. */
package dev.kindred.store.userdefinitions;

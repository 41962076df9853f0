/** Connections, sessions and shared round trips to PostgreSQL. */
package dev.kindred.store.sql;

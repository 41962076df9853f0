package dev.kindred.store.sql;

import io.vertx.mutiny.sqlclient.Tuple;

/**
 * A statement that may share its commit with those of other requests.
 *
 * @param sqlInCompany the same statement, but one that soon gives up waiting for a lock
 * @param lockOrder the writes of one group run in this order, so that two groups seldom deadlock
 */
public record SharedWrite(String sql, String sqlInCompany, Tuple values, String lockOrder) {}

package dev.kindred.store.sql;

import io.quarkus.hibernate.reactive.panache.Panache;
import io.smallrye.mutiny.Uni;
import org.hibernate.reactive.mutiny.Mutiny;

/** SQL within Hibernate's session, and so within its transaction. */
public final class NativeQuery {
  private NativeQuery() {}

  /** The one value that a query gives; its parameters are {@code ?1}, {@code ?2} and so on. */
  public static <T> Uni<T> single(Class<T> type, String sql, Object... values) {
    return Panache.getSession()
        .chain(
            session -> {
              Mutiny.SelectionQuery<T> query = session.createNativeQuery(sql, type);
              for (int i = 0; i < values.length; i++) {
                query.setParameter(i + 1, values[i]);
              }
              return query.getSingleResult();
            });
  }
}

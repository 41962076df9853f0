package dev.kindred.store.sql;

import io.vertx.mutiny.sqlclient.Tuple;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** SQL and its values. The text never holds a client's value: each one is bound. */
public final class Statement {
  /** Leads a statement whose best plan depends on its values, and keeps it out of the cache. */
  public static final String PLAN_EACH_TIME = "/* plan each time */ ";

  private final List<@Nullable Object> values = new ArrayList<>();

  /** Binds a value, and returns its placeholder. */
  public String bind(@Nullable Object value) {
    values.add(value);
    return "$" + values.size();
  }

  /** The placeholder of a value that the caller adds to {@link #values} itself. */
  public String next() {
    return "$" + (values.size() + 1);
  }

  public Tuple values() {
    return Tuple.from(values);
  }
}

package dev.kindred.store.sql;

import io.smallrye.config.ConfigSourceInterceptor;
import io.smallrye.config.ConfigSourceInterceptorContext;
import io.smallrye.config.ConfigValue;
import io.smallrye.config.Expressions;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Takes the database login as it is. Config would expand {@code ${x}} and {@code $$} in it. */
public final class LiteralLogin implements ConfigSourceInterceptor {
  private static final long serialVersionUID = 1;
  private static final Map<String, String> VARIABLES =
      Map.of(
          "quarkus.datasource.username", "KINDRED_DATABASE_USER",
          "quarkus.datasource.password", "KINDRED_DATABASE_PASSWORD");

  @Override
  public @Nullable ConfigValue getValue(ConfigSourceInterceptorContext context, String name) {
    String variable = VARIABLES.get(name);
    ConfigValue literal =
        variable == null ? null : Expressions.withoutExpansion(() -> context.proceed(variable));
    return literal == null ? context.proceed(name) : literal.withName(name);
  }
}

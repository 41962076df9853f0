package dev.kindred.api.access;

import java.util.Arrays;
import java.util.EnumSet;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * A SMART scope on resources, in the syntax of version 1 or 2.
 *
 * @param type a resource type, or {@link #ALL_TYPES}
 */
public record SmartScope(ScopeLevel level, String type, Set<Permission> permissions) {
  public static final String ALL_TYPES = "*";

  private static final Pattern SYNTAX =
      Pattern.compile(
          "(patient|user|system)/(\\*|[A-Z][A-Za-z]*)\\.(read|write|\\*|(?=.)c?r?u?d?s?)");

  /**
   * Empty for any other scope. That includes one with a query, such as {@code ?status=completed}:
   * to read it without the query would grant more than was agreed.
   */
  public static Optional<SmartScope> parse(String text) {
    Matcher parts = SYNTAX.matcher(text);
    if (!parts.matches()) {
      return Optional.empty();
    }
    String letters =
        switch (parts.group(3)) {
          case "read" -> "rs";
          case "write" -> "cud";
          case "*" -> "cruds";
          default -> parts.group(3);
        };
    return Optional.of(
        new SmartScope(
            ScopeLevel.valueOf(parts.group(1).toUpperCase(Locale.ROOT)),
            parts.group(2),
            Arrays.stream(Permission.values())
                .filter(permission -> letters.indexOf(permission.letter()) >= 0)
                .collect(Collectors.toCollection(() -> EnumSet.noneOf(Permission.class)))));
  }

  boolean covers(String resourceType) {
    return type.equals(ALL_TYPES) || type.equals(resourceType);
  }
}

package dev.kindred.api.rest;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The value of {@code If-Match} or {@code If-None-Match} (RFC 9110, section 8.8.3). Whether a tag
 * is weak is dropped: FHIR has clients send weak ones in both.
 */
record EntityTags(boolean isAny, List<String> tags) {
  static final EntityTags NONE = new EntityTags(false, List.of());

  /** Some clients leave the quotes off a version. A list may have empty members. */
  private static final Pattern MEMBER =
      Pattern.compile(
          "\\G(?:[Ww]/)?(?:\"([^\"\\s]*+)\"|(\\d[\\da-f.]*+))(?:\\s*+,[\\s,]*+|\\s*+$)");

  /** Empty if the text is no list of tags. */
  static Optional<EntityTags> parse(String header) {
    if (header.strip().equals("*")) {
      return Optional.of(new EntityTags(true, List.of()));
    }
    String list = header.replaceFirst("^[\\s,]++", "");
    Matcher member = MEMBER.matcher(list);
    List<String> tags = new ArrayList<>();
    int end = 0;
    while (member.find()) {
      tags.add(member.group(1) != null ? member.group(1) : member.group(2));
      end = member.end();
    }
    return end == list.length() ? Optional.of(new EntityTags(false, tags)) : Optional.empty();
  }

  boolean match(TargetState state) {
    return isAny ? state.exists() : state.version() != null && tags.contains(state.version());
  }
}

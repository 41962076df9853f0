package dev.kindred.pedigree.family;

import java.util.List;
import java.util.Locale;

/** Something about the records that a reader should know. Its text holds no name and no date. */
public record Finding(Kind kind, List<Person> people, String text) {
  public enum Kind {
    TOO_MANY_PARENTS,
    CYCLE,
    BIRTH_ORDER,
    SEX,
    RELATIONSHIP,
    RECORDS_DISAGREE,
    UNUSED_LINK,
    JOINED,
    NARROWED,
    MODIFIER;

    public boolean isContradiction() {
      return this != UNUSED_LINK && this != JOINED && this != NARROWED && this != MODIFIER;
    }

    public String code() {
      return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
  }
}

package dev.kindred.pedigree.record;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What is known of a person's birth, age and death.
 *
 * @param recorded the day on which {@code age} held
 */
public record Life(
    @Nullable Days born,
    @Nullable Age age,
    @Nullable Days recorded,
    @Nullable Boolean deceased,
    @Nullable Days died,
    @Nullable Age ageAtDeath) {
  public static final Life UNKNOWN = new Life(null, null, null, null, null, null);

  private static final Pattern ALIVE =
      Pattern.compile("(?i)no|false|(?:still )?(?:alive|living).*|not (?:dead|deceased)");
  private static final Pattern UNSURE = Pattern.compile("(?i)unknown|not known|n/a|\\?");

  static Life ofHistory(JsonNode history) {
    Days born =
        either(
            Days.of(history.path("bornDate")),
            either(Days.ofPeriod(history.path("bornPeriod")), Days.of(history.path("bornString"))));
    return new Life(
        born,
        Age.of(history, "age"),
        Days.of(history.path("date")),
        deceased(history),
        either(Days.of(history.path("deceasedDate")), Days.of(history.path("deceasedString"))),
        Age.of(history, "deceased"));
  }

  /** Of a Patient or a RelatedPerson. */
  public static Life ofPerson(JsonNode person) {
    return new Life(
        Days.of(person.path("birthDate")),
        null,
        null,
        deceased(person),
        Days.of(person.path("deceasedDateTime")),
        null);
  }

  private static @Nullable Boolean deceased(JsonNode record) {
    if (record.path("deceasedBoolean").isBoolean()) {
      return record.path("deceasedBoolean").asBoolean();
    }
    if (record.has("deceasedString")) {
      String words = record.path("deceasedString").asText().strip();
      return UNSURE.matcher(words).matches()
          ? null
          : Boolean.valueOf(!ALIVE.matcher(words).matches());
    }
    boolean dated =
        Stream.of("Age", "Range", "Date", "DateTime")
            .anyMatch(type -> record.has("deceased" + type));
    return dated ? Boolean.valueOf(true) : null;
  }

  public boolean isDead() {
    return deceased != null && deceased;
  }

  public boolean isBornApartFrom(Life other) {
    return born != null && other.born != null && born.excludes(other.born);
  }

  /** Ages at death are rounded, so they may be a year apart. */
  public boolean diesApartFrom(Life other) {
    Age own = lifespan();
    Age others = other.lifespan();
    return (died != null && other.died != null && died.excludes(other.died))
        || (own != null
            && others != null
            && (own.most() + 1 < others.least() || others.most() + 1 < own.least()));
  }

  /** Adds what another record knows. A death outranks an earlier "alive", as does a later age. */
  public Life with(Life other) {
    boolean later = recorded != null && other.recorded != null && recorded.isBefore(other.recorded);
    boolean takeAge = other.age != null && (age == null || later);
    return new Life(
        either(born, other.born),
        takeAge ? other.age : age,
        takeAge || (age == null && (later || recorded == null)) ? other.recorded : recorded,
        other.isDead() ? other.deceased : either(deceased, other.deceased),
        either(died, other.died),
        either(ageAtDeath, other.ageAtDeath));
  }

  /** The age at death, given or worked out from the dates. */
  public @Nullable Age lifespan() {
    return ageAtDeath != null ? ageAtDeath : born != null && died != null ? born.ageOn(died) : null;
  }

  private static <T> @Nullable T either(@Nullable T first, @Nullable T second) {
    return first != null ? first : second;
  }
}

package dev.kindred.fhir.reading;

import com.fasterxml.jackson.databind.JsonNode;
import java.time.LocalDate;
import java.time.Period;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What is known of a person's birth, age and death.
 *
 * @param recorded the day on which {@code age} held
 * @param deathText what {@code deceasedString} said, understood or not; or empty
 */
public record Life(
    @Nullable Days born,
    @Nullable Age age,
    @Nullable Days recorded,
    @Nullable Boolean deceased,
    @Nullable Days died,
    @Nullable Age ageAtDeath,
    String deathText) {
  public static final Life UNKNOWN = new Life(null, null, null, null, null, null, "");

  /** Past this, a death that nobody recorded is likelier than a life. */
  private static final int OLDEST_ASSUMED = 110;

  static Life ofHistory(JsonNode history, List<Remark> remarks) {
    When birth = When.of(history, "born", "The birth", remarks);
    When now = When.of(history, "age", "The age", remarks);
    if ((birth.days() == null && birth.age() != null)
        || (now.age() == null && now.days() != null)) {
      remarks.add(
          new Remark(
              Remark.Kind.NOT_UNDERSTOOD,
              "An age is given as a birth, or a date as an age; it is not used.",
              birth.days() == null && birth.age() != null ? birth.words() : now.text()));
    }
    Age age = now.age();
    Death death = Death.of(history, remarks);
    return new Life(
        birth.days(),
        age != null && history.path("estimatedAge").asBoolean() ? age.asEstimate() : age,
        Days.of(history.path("date")),
        death.happened(),
        death.when().days(),
        death.when().age(),
        history.path("deceasedString").asText().strip());
  }

  /** Of a Patient or a RelatedPerson. */
  public static Life ofPerson(JsonNode person) {
    Death death = Death.of(person, new ArrayList<>());
    return new Life(
        Days.of(person.path("birthDate")),
        null,
        null,
        death.happened(),
        death.when().days(),
        null,
        "");
  }

  Life asDead() {
    return new Life(born, age, recorded, true, died, ageAtDeath, deathText);
  }

  public boolean isDead() {
    return deceased != null && deceased;
  }

  public boolean isStatedAlive() {
    return deceased != null && !deceased;
  }

  /** The birth, given or worked out from an age on a date. */
  public @Nullable Days birth() {
    Age known = isDead() ? ageAtDeath : age;
    Days then = isDead() ? died : recorded;
    if (born != null || known == null || then == null || !known.isExact()) {
      return born;
    }
    long years = (long) known.least();
    return new Days(
        then.first().minusYears(years + 1).plusDays(1), then.last().minusYears(years), "");
  }

  /** The age today of one who is not known to have died; null if nobody should assume it. */
  public @Nullable Age ageOn(LocalDate today) {
    Age now = age;
    if (born != null) {
      now = today.isBefore(born.first()) ? null : born.ageOn(Days.of(today));
    } else if (age != null && recorded != null) {
      int passed = Period.between(recorded.last(), today).getYears();
      now = passed > 0 ? age.plus(passed) : age;
    }
    boolean assumed = now != null && !now.equals(age) && !isStatedAlive();
    return isDead() || now == null || now.least() > (assumed ? OLDEST_ASSUMED : Age.OLDEST)
        ? null
        : now;
  }

  public boolean isBornApartFrom(Life other) {
    return born != null && other.born != null && born.excludes(other.born);
  }

  /** Ages at death are rounded, so they may be a year apart. */
  public boolean diesApartFrom(Life other) {
    Age own = lifespan();
    Age others = other.lifespan();
    return (died != null && other.died != null && died.excludes(other.died))
        || (own != null && others != null && own.isApartFrom(others, 1));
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
        either(ageAtDeath, other.ageAtDeath),
        deathText.isEmpty() || (other.isDead() && !isDead()) ? other.deathText : deathText);
  }

  /** The age at death, given or worked out from the dates. */
  public @Nullable Age lifespan() {
    return new When(ageAtDeath, died, "").givenBirth(born).age();
  }

  private static <T> @Nullable T either(@Nullable T first, @Nullable T second) {
    return first != null ? first : second;
  }
}

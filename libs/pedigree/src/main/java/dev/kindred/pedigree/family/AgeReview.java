package dev.kindred.pedigree.family;

import dev.kindred.fhir.reading.Age;
import dev.kindred.fhir.reading.Days;
import dev.kindred.fhir.reading.Diagnosis;
import dev.kindred.fhir.reading.Life;
import java.time.LocalDate;
import org.jspecify.annotations.Nullable;

/** Gives a person their age today, and notes each age that is estimated or cannot be. */
record AgeReview(Graph graph, LocalDate today) {
  void run(Person person) {
    Life life = person.life;
    Age stated = life.age();
    Age now = life.ageOn(today);
    person.age = stated == null || now == null ? stated : now;
    person.ageToday = now;
    if (stated != null && !life.isDead() && life.born() == null && !stated.equals(now)) {
      estimated(
          person,
          now == null
              ? "The age is that of its record, which is too old to assume that this person still lives."
              : "The age has grown with the years since it was recorded.");
    } else if (person.age != null && person.age.estimated()) {
      estimated(person, "The age is an estimate.");
    }
    Age lifespan = life.lifespan();
    if (lifespan != null && lifespan.estimated()) {
      estimated(person, "The age at death is an estimate.");
    }
    life(person, life);
    person.diagnoses.stream()
        .filter(Diagnosis::isShown)
        .forEach(diagnosis -> onset(person, diagnosis));
  }

  private void life(Person person, Life life) {
    Days born = life.born();
    Age lifespan = life.lifespan();
    if (isFuture(born) || isFuture(life.died())) {
      impossible(person, "A birth or a death is dated in the future.");
    } else if (lifespan != null
        ? lifespan.least() > Age.OLDEST
        : born != null && life.isStatedAlive() && person.ageToday == null) {
      impossible(person, "The dates make this person older than anyone has been.");
    }
    Age stated = life.age();
    if (stated != null && lifespan != null && exceeds(stated, lifespan)) {
      impossible(person, "The age is above the age at death.");
    }
    if (born != null && stated != null && life.recorded() != null && !life.isDead()) {
      Age then = born.ageOn(life.recorded());
      if (stated.isApartFrom(then, 1)) {
        graph.note(
            Finding.Kind.RECORDS_DISAGREE,
            "The recorded age does not fit the date of birth; the birth is used.",
            "",
            person);
      }
    }
  }

  private void onset(Person person, Diagnosis diagnosis) {
    Life life = person.life;
    Age onset = diagnosis.onset().age();
    Days began = diagnosis.onset().days();
    Days born = life.birth();
    Age last = life.isDead() ? life.lifespan() : person.age == null ? person.ageToday : person.age;
    if (began != null && born != null && began.isBefore(born)) {
      impossible(person, diagnosis.quoted() + " began before this person was born.");
    } else if (isFuture(began)
        || (began != null && life.died() != null && life.died().isBefore(began))
        || (onset != null
            && (onset.least() > Age.OLDEST || (last != null && exceeds(onset, last))))) {
      impossible(
          person,
          diagnosis.quoted()
              + " began at an age that this person "
              + (life.isDead() ? "never reached." : "has not reached."));
    } else if (onset == null && began != null) {
      graph.note(
          Finding.Kind.NOT_UNDERSTOOD,
          "The onset of " + diagnosis.quoted() + " is a date, which gives no age without a birth.",
          began.text(),
          person);
    } else if (onset != null && onset.estimated()) {
      graph.note(
          Finding.Kind.ESTIMATED,
          "The age at the onset of "
              + diagnosis.quoted()
              + " is estimated as "
              + onset.text().replace("~", "")
              + ".",
          diagnosis.onset().words(),
          person);
    }
  }

  /** Ages are given in completed years, and an estimate may be one too high. */
  private static boolean exceeds(Age one, Age other) {
    return one.exceeds(other, one.estimated() || other.estimated() ? 1 : 0.999);
  }

  /** It is tomorrow already in some places. */
  private boolean isFuture(@Nullable Days days) {
    return days != null && days.first().isAfter(today.plusDays(1));
  }

  private void estimated(Person person, String text) {
    graph.note(Finding.Kind.ESTIMATED, text, "", person);
  }

  private void impossible(Person person, String text) {
    graph.note(Finding.Kind.IMPOSSIBLE_AGE, text, "", person);
  }
}

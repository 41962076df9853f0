package dev.kindred.pedigree;

import static dev.kindred.pedigree.Relative.relative;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;

/** A seeded family whose true descent is known, with a kinship calculation of its own. */
final class RandomFamily {
  private static final List<String> NAMES =
      List.of(
          "Ann",
          "Bo Li",
          "Carmen Ruiz",
          "Dmitri",
          "Eve Okafor",
          "Finn",
          "",
          "",
          "Zoë",
          "Jo",
          "Maximiliana Wolfeschlegelsteinhausen-Bergerdorff",
          "WWWWWWWWWWWWWWWWWWWW",
          "فاطمة بنت عبد الرحمن الهاشمي",
          "שרה כהן",
          "<script>&\"");
  private static final List<String> CONDITIONS =
      List.of(
          "Breast cancer", "Type 2 diabetes", "Myocardial infarction", "Asthma", "Colon cancer");

  static final class Member {
    String id;
    boolean male;
    int generation;
    Member father;
    Member mother;
    Member twin;
    boolean identical;

    List<Member> parents() {
      return father == null ? List.of() : List.of(father, mother);
    }

    Member egg() {
      return identical ? twin : this;
    }
  }

  final List<Member> members = new ArrayList<>();

  private final Random random;
  private final boolean tangled;
  private final List<List<Member>> couples = new ArrayList<>();
  private final Map<List<Member>, Double> kinships = new HashMap<>();

  /** A tangled family has partners who are related, also across generations, and in-laws' kin. */
  RandomFamily(long seed, int size, boolean tangled) {
    this.random = new Random(seed * 7919);
    this.tangled = tangled;
    giveParents(add(random.nextBoolean(), 0));
    while (members.size() < size - 1) {
      grow();
    }
  }

  Member proband() {
    return members.get(0);
  }

  private void grow() {
    Member one = members.get(random.nextInt(members.size()));
    int dice = random.nextInt(10);
    if (dice < 3) {
      if (one.father == null
          && one.generation > -3
          && (tangled || ancestors(proband()).containsKey(one))) {
        giveParents(one);
      }
    } else if (dice < 7) {
      child(couples.get(random.nextInt(couples.size())));
    } else if (one.generation < 2
        && (tangled || one.father != null)
        && (random.nextInt(6) == 0 || couples.stream().noneMatch(couple -> couple.contains(one)))) {
      Member other = members.get(random.nextInt(members.size()));
      boolean fits =
          tangled && other.male != one.male && Math.abs(other.generation - one.generation) < 2;
      Member partner = fits ? other : add(!one.male, one.generation);
      couples.add(one.male ? List.of(one, partner) : List.of(partner, one));
      child(couples.get(couples.size() - 1));
    }
  }

  private void giveParents(Member child) {
    child.father = add(true, child.generation - 1);
    child.mother = add(false, child.generation - 1);
    couples.add(child.parents());
  }

  private void child(List<Member> couple) {
    Member last = members.get(members.size() - 1);
    Member child =
        add(random.nextBoolean(), Math.max(couple.get(0).generation, couple.get(1).generation) + 1);
    child.father = couple.get(0);
    child.mother = couple.get(1);
    if (last.parents().equals(couple) && last.twin == null && random.nextBoolean()) {
      child.twin = last;
      child.identical = child.male == last.male;
    }
  }

  private Member add(boolean male, int generation) {
    Member member = new Member();
    member.id = "m" + members.size();
    member.male = male;
    member.generation = generation;
    members.add(member);
    return member;
  }

  /** Records that say nothing by their codes, and everything by their links. */
  List<Relative> records() {
    List<Relative> records = new ArrayList<>();
    for (Member member : members) {
      Relative record = relative(member.id, member == proband() ? "ONESELF" : "FAMMEMB");
      record.sex(member.male ? "male" : "female").named(NAMES.get(random.nextInt(NAMES.size())));
      if (member.father != null) {
        record.parent("NFTH", member.father.id).parent("NMTH", member.mother.id);
      }
      if (member.twin != null) {
        record.sibling(member.identical ? "ITWIN" : "FTWIN", member.twin.id);
      }
      if (random.nextInt(3) > 0) {
        record.born(String.valueOf(1970 + 25 * member.generation));
      }
      if (random.nextInt(4) < -member.generation) {
        record.diedAt(60 + random.nextInt(30));
      }
      while (random.nextInt(4) == 0) {
        int condition = random.nextInt(CONDITIONS.size());
        record.has("100" + condition, CONDITIONS.get(condition), random.nextInt(60));
      }
      records.add(record);
    }
    return records;
  }

  /** Wright's coefficient from the textbook recursion for the coefficient of kinship. */
  double coefficient(Member other) {
    return kinship(proband(), other)
        / Math.sqrt(kinship(proband(), proband()) * kinship(other, other));
  }

  private double kinship(Member first, Member second) {
    Member younger = first.generation >= second.generation ? first.egg() : second.egg();
    Member elder = first.generation >= second.generation ? second.egg() : first.egg();
    if (younger.father == null) {
      return younger == elder
          ? 0.5
          : elder.father == null
              ? 0
              : (kinship(elder.father, younger) + kinship(elder.mother, younger)) / 2;
    }
    List<Member> pair = List.of(younger, elder);
    if (!kinships.containsKey(pair)) {
      kinships.put(
          pair,
          younger == elder
              ? (1 + kinship(younger.father, younger.mother)) / 2
              : (kinship(younger.father, elder) + kinship(younger.mother, elder)) / 2);
    }
    return kinships.get(pair);
  }

  /** The fewest steps between parent and child or between full siblings; -1 if not blood. */
  int degree(Member other) {
    List<Integer> degrees = new ArrayList<>();
    Map<Member, Integer> theirs = ancestors(other);
    ancestors(proband())
        .forEach(
            (one, up) ->
                theirs.forEach(
                    (two, down) -> {
                      if (one == two) {
                        degrees.add(up + down);
                      } else if (one.father != null && one.parents().equals(two.parents())) {
                        degrees.add(up + down + 1);
                      }
                    }));
    return degrees.stream().min(Integer::compare).orElse(-1);
  }

  private static Map<Member, Integer> ancestors(Member member) {
    Map<Member, Integer> steps = new HashMap<>(Map.of(member, 0));
    for (Member parent : member.parents()) {
      ancestors(parent).forEach((ancestor, up) -> steps.merge(ancestor, up + 1, Math::min));
    }
    return steps;
  }
}

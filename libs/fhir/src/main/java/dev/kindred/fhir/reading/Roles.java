package dev.kindred.fhir.reading;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kindred.fhir.reading.Role.Kind;
import dev.kindred.fhir.reading.Role.Tie;
import dev.kindred.fhir.terminology.Terminology;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What a relationship says: by HL7's FamilyMember value set, SNOMED CT, HL7 v2, or its words. */
public final class Roles {
  private static final String V2 = "http://terminology.hl7.org/CodeSystem/v2-0063";

  /**
   * Kind, tie, side; then the code and the label for either sex, for a man and for a woman. A dash
   * is no code.
   */
  private static final String TABLE =
      """
      SELF PLAIN UNKNOWN|ONESELF patient||
      PARENT PLAIN UNKNOWN|PRN parent|FTH father|MTH mother
      PARENT NATURAL UNKNOWN|NPRN parent|NFTH father|NMTH mother
      PARENT NATURAL UNKNOWN||NFTHF father|NMTHF mother
      PARENT ADOPTIVE UNKNOWN|ADOPTP adoptive parent|ADOPTF adoptive father|ADOPTM adoptive mother
      PARENT FOSTER UNKNOWN|PRNFOST foster parent|FTHFOST foster father|MTHFOST foster mother
      PARENT STEP UNKNOWN|STPPRN step-parent|STPFTH stepfather|STPMTH stepmother
      PARENT IN_LAW UNKNOWN|PRNINLAW parent-in-law|FTHINLAW father-in-law|MTHINLAW mother-in-law
      PARENT IN_LAW UNKNOWN|||MTHINLOAW mother-in-law
      PARENT GESTATIONAL UNKNOWN|||GESTM gestational mother
      CHILD PLAIN UNKNOWN|CHILD child|SONC son|DAUC daughter
      CHILD NATURAL UNKNOWN|NCHILD child|SON son|DAU daughter
      CHILD ADOPTIVE UNKNOWN|CHLDADOPT adopted child|SONADOPT adopted son|DAUADOPT adopted daughter
      CHILD FOSTER UNKNOWN|CHLDFOST foster child|SONFOST foster son|DAUFOST foster daughter
      CHILD STEP UNKNOWN|STPCHLD stepchild|STPSON stepson|STPDAU stepdaughter
      CHILD IN_LAW UNKNOWN|CHLDINLAW child-in-law|SONINLAW son-in-law|DAUINLAW daughter-in-law
      SIBLING PLAIN UNKNOWN|SIB sibling|BRO brother|SIS sister
      SIBLING NATURAL UNKNOWN|NSIB sibling|NBRO brother|NSIS sister
      SIBLING HALF UNKNOWN|HSIB half sibling|HBRO half brother|HSIS half sister
      SIBLING TWIN UNKNOWN|TWIN twin|TWINBRO twin brother|TWINSIS twin sister
      SIBLING FRATERNAL UNKNOWN|FTWIN fraternal twin|FTWINBRO fraternal twin|FTWINSIS fraternal twin
      SIBLING IDENTICAL UNKNOWN|ITWIN identical twin|ITWINBRO identical twin|ITWINSIS identical twin
      SIBLING STEP UNKNOWN|STPSIB step-sibling|STPBRO stepbrother|STPSIS stepsister
      SIBLING IN_LAW UNKNOWN|SIBINLAW sibling-in-law|BROINLAW brother-in-law|SISINLAW sister-in-law
      SIBLING IN_LAW UNKNOWN|||SISLINLAW sister-in-law
      GRANDPARENT PLAIN UNKNOWN|GRPRN grandparent|GRFTH grandfather|GRMTH grandmother
      GRANDPARENT PLAIN MATERNAL|MGRPRN grandparent|MGRFTH grandfather|MGRMTH grandmother
      GRANDPARENT PLAIN PATERNAL|PGRPRN grandparent|PGRFTH grandfather|PGRMTH grandmother
      GREAT_GRANDPARENT PLAIN UNKNOWN|GGRPRN great-grandparent|GGRFTH great-grandfather|GGRMTH great-grandmother
      GREAT_GRANDPARENT PLAIN MATERNAL|MGGRPRN great-grandparent|MGGRFTH great-grandfather|MGGRMTH great-grandmother
      GREAT_GRANDPARENT PLAIN PATERNAL|PGGRPRN great-grandparent|PGGRFTH great-grandfather|PGGRMTH great-grandmother
      GRANDCHILD PLAIN UNKNOWN|GRNDCHILD grandchild|GRNDSON grandson|GRNDDAU granddaughter
      AUNT_OR_UNCLE PLAIN UNKNOWN||UNCLE uncle|AUNT aunt
      AUNT_OR_UNCLE PLAIN MATERNAL||MUNCLE uncle|MAUNT aunt
      AUNT_OR_UNCLE PLAIN PATERNAL||PUNCLE uncle|PAUNT aunt
      NIECE_OR_NEPHEW PLAIN UNKNOWN|NIENEPH niece or nephew|NEPHEW nephew|NIECE niece
      GREAT_GRANDCHILD PLAIN UNKNOWN|- great-grandchild|- great-grandson|- great-granddaughter
      GREAT_AUNT_OR_UNCLE PLAIN UNKNOWN||- great-uncle|- great-aunt
      GREAT_NIECE_OR_NEPHEW PLAIN UNKNOWN||- great-nephew|- great-niece
      SECOND_COUSIN PLAIN UNKNOWN|- second cousin||
      FIRST_DEGREE PLAIN UNKNOWN|- first-degree relative||
      SECOND_DEGREE PLAIN UNKNOWN|- second-degree relative||
      THIRD_DEGREE PLAIN UNKNOWN|- third-degree relative||
      BLOOD_RELATIVE PLAIN UNKNOWN|- blood relative||
      COUSIN PLAIN UNKNOWN|COUSN cousin||
      COUSIN PLAIN MATERNAL|MCOUSN cousin||
      COUSIN PLAIN PATERNAL|PCOUSN cousin||
      PARTNER PLAIN UNKNOWN|SIGOTHR partner||
      PARTNER PLAIN UNKNOWN|DOMPART partner||
      PARTNER PLAIN UNKNOWN|SPS spouse|HUSB husband|WIFE wife
      PARTNER FORMER UNKNOWN|FMRSPS former spouse||
      UNSPECIFIED PLAIN UNKNOWN|FAMMEMB family member||
      UNSPECIFIED PLAIN UNKNOWN|EXT extended family||
      UNSPECIFIED IN_LAW UNKNOWN|INLAW in-law||
      ACQUAINTANCE PLAIN UNKNOWN|FRND friend||
      ACQUAINTANCE PLAIN UNKNOWN|NBOR neighbour||
      ACQUAINTANCE PLAIN UNKNOWN|ROOM roommate||
      """;

  private static final Map<String, Role> BY_CODE = new LinkedHashMap<>();
  private static final List<Role> ALL = table();
  private static final Map<String, Role> BY_OTHER_CODE = new HashMap<>();

  static {
    Lexicon.eachEntry(
        "relative-codes",
        (words, code) ->
            BY_OTHER_CODE.put(code, RelationshipWords.read(words.replace('_', ' ')).orElseThrow()));
  }

  private Roles() {}

  /** What a CodeableConcept says; empty if it is not understood. */
  public static List<Role> of(JsonNode concept) {
    return read(CodedConcept.of(concept), new ArrayList<>());
  }

  /**
   * Words count where no code is understood, and may narrow a plain code: SIS with "half sister".
   */
  static List<Role> read(CodedConcept concept, List<Remark> remarks) {
    List<Role> coded =
        combined(
            concept.codings().stream().flatMap(coding -> Stream.ofNullable(of(coding))).toList());
    Role worded =
        Stream.concat(Stream.of(concept.text()), concept.codings().stream().map(Coding::display))
            .limit(coded.isEmpty() ? Long.MAX_VALUE : concept.hasWords() ? 1 : 0)
            .flatMap(words -> RelationshipWords.read(words).stream())
            .findFirst()
            .orElse(null);
    if (worded == null || coded.size() > 1) {
      return coded;
    }
    if (coded.isEmpty()) {
      return List.of(worded);
    }
    Role role = coded.get(0);
    Role both =
        role.with(worded)
            .filter(narrowed -> role.isBlood() || !narrowed.isBlood())
            .orElse(worded.kind().isVague() ? role : null);
    if (both == null
        && role.mayBeBlood()
        && (!role.isBlood() || (worded.isBlood() && worded.degree() == role.degree()))) {
      return List.of(worded);
    }
    if (both == null || both.isBlood() != role.isBlood() || both.degree() != role.degree()) {
      remarks.add(
          new Remark(
              both == null ? Remark.Kind.CODE_AND_WORDS : Remark.Kind.NARROWED,
              both == null
                  ? "The relationship's words are not those of its code; the code is used."
                  : "The words make this "
                      + role.label()
                      + " a "
                      + both.label()
                      + "; they are used instead of the code.",
              concept.text()));
    }
    return List.of(both == null ? role : both);
  }

  private static @Nullable Role of(Coding given) {
    Coding coding = given.system().equals(Terminology.ROLE_CODE) ? given : given.normal();
    return switch (coding.system()) {
      case Terminology.ROLE_CODE, "" -> BY_CODE.get(coding.code());
      case Coding.SNOMED, V2 -> BY_OTHER_CODE.get(coding.code());
      default -> null;
    };
  }

  static @Nullable Role ofCode(String code) {
    return BY_CODE.get(code);
  }

  /** The role with these parts, whether or not HL7 has a code for it. */
  static Role of(Kind kind, Tie tie, Sex sex, Side side) {
    return describe(kind, tie, sex, side)
        .orElseGet(() -> new Role(kind, tie, sex, side, label(kind, tie, sex, side)));
  }

  private static String label(Kind kind, Tie tie, Sex sex, Side side) {
    String sided = side == Side.UNKNOWN ? "" : side.code() + " ";
    return sided
        + describe(kind, tie, sex, Side.UNKNOWN)
            .or(() -> describe(kind, tie, Sex.UNKNOWN, Side.UNKNOWN))
            .map(Role::label)
            .orElseGet(
                () -> {
                  String plain =
                      describe(kind, Tie.PLAIN, sex, Side.UNKNOWN)
                          .or(() -> describe(kind, Tie.PLAIN, Sex.UNKNOWN, Side.UNKNOWN))
                          .map(Role::label)
                          .orElse("relative");
                  return switch (tie) {
                    case PLAIN, NATURAL -> plain;
                    case IN_LAW -> plain + "-in-law";
                    default -> tie.name().toLowerCase(Locale.ROOT) + " " + plain;
                  };
                });
  }

  /**
   * The closest degree of one person's {@link #combined} roles; empty if none is blood, or two
   * clash.
   */
  public static OptionalInt degree(List<Role> roles) {
    return clash(roles)
        ? OptionalInt.empty()
        : roles.stream().filter(Role::isBlood).mapToInt(Role::degree).min();
  }

  public static boolean clash(List<Role> combined) {
    return combined.stream().map(Role::kind).distinct().count() < combined.size();
  }

  /** Folds codes that qualify each other into one. Two of one kind remain only if they clash. */
  public static List<Role> combined(Collection<Role> roles) {
    List<Role> combined = new ArrayList<>();
    for (Role role : new LinkedHashSet<>(roles)) {
      int at = 0;
      while (at < combined.size() && combined.get(at).with(role).isEmpty()) {
        at++;
      }
      if (at == combined.size()) {
        combined.add(role);
      } else {
        combined.set(at, combined.get(at).with(role).orElseThrow());
      }
    }
    if (combined.stream().anyMatch(role -> role.kind() != Kind.UNSPECIFIED)) {
      combined.removeIf(role -> role.kind() == Kind.UNSPECIFIED);
    }
    if (combined.stream().anyMatch(role -> role.isBlood() && !role.kind().isVague())) {
      combined.removeIf(role -> role.kind().isVague());
    }
    return combined;
  }

  /** The code that says just this, or all of it but the sex. */
  public static Optional<String> code(Kind kind, Tie tie, Sex sex, Side side) {
    return exactly(kind, tie, sex, side).or(() -> exactly(kind, tie, Sex.UNKNOWN, side));
  }

  static Optional<Role> describe(Kind kind, Tie tie, Sex sex, Side side) {
    return ALL.stream().filter(role -> role.is(kind, tie, sex, side)).findFirst();
  }

  private static Optional<String> exactly(Kind kind, Tie tie, Sex sex, Side side) {
    return BY_CODE.entrySet().stream()
        .filter(entry -> entry.getValue().is(kind, tie, sex, side))
        .map(Map.Entry::getKey)
        .findFirst();
  }

  private static List<Role> table() {
    List<Role> roles = new ArrayList<>();
    List<Sex> sexes = List.of(Sex.UNKNOWN, Sex.MALE, Sex.FEMALE);
    for (String line : TABLE.lines().toList()) {
      String[] cells = line.split("\\|", -1);
      String[] head = cells[0].split(" ", -1);
      Side side = Side.valueOf(head[2]);
      for (int i = 0; i < sexes.size(); i++) {
        String[] entry = cells[i + 1].split(" ", 2);
        if (entry.length == 2) {
          String label = side == Side.UNKNOWN ? entry[1] : side.code() + " " + entry[1];
          Role role =
              new Role(Kind.valueOf(head[0]), Tie.valueOf(head[1]), sexes.get(i), side, label);
          roles.add(role);
          if (!entry[0].equals("-")) {
            BY_CODE.put(entry[0], role);
          }
        }
      }
    }
    return roles;
  }
}

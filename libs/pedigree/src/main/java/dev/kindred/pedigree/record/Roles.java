package dev.kindred.pedigree.record;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kindred.pedigree.record.Role.Kind;
import dev.kindred.pedigree.record.Role.Tie;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** The meaning of each code of HL7's FamilyMember value set, and of SNOMED CT's commonest. */
public final class Roles {
  public static final String SYSTEM = "http://terminology.hl7.org/CodeSystem/v3-RoleCode";

  private static final Set<String> SYSTEMS =
      Set.of(SYSTEM, "http://hl7.org/fhir/v3/RoleCode", "urn:oid:2.16.840.1.113883.5.111", "");

  /** Kind, tie, side; then the code and the label for either sex, for a man and for a woman. */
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

  private static final Map<String, String> SNOMED =
      Map.ofEntries(
          Map.entry("72705000", "MTH"),
          Map.entry("66839005", "FTH"),
          Map.entry("65656005", "NMTH"),
          Map.entry("9947008", "NFTH"),
          Map.entry("375005", "SIB"),
          Map.entry("27733009", "SIS"),
          Map.entry("70924004", "BRO"),
          Map.entry("66089001", "DAUC"),
          Map.entry("65616008", "SONC"),
          Map.entry("25211005", "AUNT"),
          Map.entry("38048003", "UNCLE"),
          Map.entry("394859001", "MGRMTH"),
          Map.entry("394857004", "MGRFTH"),
          Map.entry("394858009", "PGRMTH"),
          Map.entry("394856008", "PGRFTH"));

  private static final Map<String, Role> BY_CODE = table();

  private Roles() {}

  /** One role for each coding of a CodeableConcept that is understood. */
  public static List<Role> of(JsonNode concept) {
    Set<Role> roles = new LinkedHashSet<>();
    for (JsonNode coding : RepeatingElements.of(concept, "coding")) {
      String system = coding.path("system").asText();
      String code = coding.path("code").asText();
      Role role =
          SYSTEMS.contains(system)
              ? BY_CODE.get(code)
              : system.equals(CodedConcept.SNOMED)
                  ? BY_CODE.get(SNOMED.getOrDefault(code, ""))
                  : null;
      if (role != null) {
        roles.add(role);
      }
    }
    return List.copyOf(roles);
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
    return combined;
  }

  /** The code that says just this, or all of it but the sex. */
  public static Optional<String> code(Kind kind, Tie tie, Sex sex, Side side) {
    return exactly(kind, tie, sex, side).or(() -> exactly(kind, tie, Sex.UNKNOWN, side));
  }

  static Optional<Role> describe(Kind kind, Tie tie, Sex sex, Side side) {
    return exactly(kind, tie, sex, side).map(BY_CODE::get);
  }

  private static Optional<String> exactly(Kind kind, Tie tie, Sex sex, Side side) {
    for (Map.Entry<String, Role> entry : BY_CODE.entrySet()) {
      Role role = entry.getValue();
      if (role.kind() == kind && role.tie() == tie && role.sex() == sex && role.side() == side) {
        return Optional.of(entry.getKey());
      }
    }
    return Optional.empty();
  }

  private static Map<String, Role> table() {
    Map<String, Role> roles = new LinkedHashMap<>();
    List<Sex> sexes = List.of(Sex.UNKNOWN, Sex.MALE, Sex.FEMALE);
    for (String line : TABLE.lines().toList()) {
      String[] cells = line.split("\\|", -1);
      String[] head = cells[0].split(" ", -1);
      Side side = Side.valueOf(head[2]);
      for (int i = 0; i < sexes.size(); i++) {
        String[] entry = cells[i + 1].split(" ", 2);
        if (entry.length == 2) {
          String label = side == Side.UNKNOWN ? entry[1] : side.code() + " " + entry[1];
          roles.put(
              entry[0],
              new Role(Kind.valueOf(head[0]), Tie.valueOf(head[1]), sexes.get(i), side, label));
        }
      }
    }
    return roles;
  }
}

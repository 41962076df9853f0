package dev.kindred.fhir.terminology;

import java.util.Collections;
import java.util.List;
import java.util.OptionalInt;
import java.util.Set;
import java.util.stream.Stream;

/**
 * How many steps of descent or full sibship lie between a patient and a blood relative, by HL7's
 * RoleCode. A plain code such as MTH is taken as genetic; step, foster, adoptive, gestational and
 * in-law relatives have no degree.
 */
public final class GeneticDegree {
  private static final List<Set<String>> BY_DEGREE =
      Stream.of(
              "ONESELF",
              "PRN NPRN MTH NMTH NMTHF FTH NFTH NFTHF CHILD NCHILD SON SONC DAU DAUC SIB NSIB BRO NBRO SIS NSIS"
                  + " TWIN TWINBRO TWINSIS FTWIN FTWINBRO FTWINSIS ITWIN ITWINBRO ITWINSIS",
              "HSIB HBRO HSIS GRPRN GRFTH GRMTH MGRPRN MGRFTH MGRMTH PGRPRN PGRFTH PGRMTH GRNDCHILD GRNDSON GRNDDAU"
                  + " AUNT MAUNT PAUNT UNCLE MUNCLE PUNCLE NIENEPH NEPHEW NIECE",
              "COUSN MCOUSN PCOUSN GGRPRN GGRFTH GGRMTH MGGRPRN MGGRFTH MGGRMTH PGGRPRN PGGRFTH PGGRMTH")
          .map(codes -> Set.of(codes.split(" ", -1)))
          .toList();

  private final CodeSystem roles;

  public GeneticDegree(Terminology terminology) {
    roles = terminology.codeSystem(Terminology.ROLE_CODE).orElseThrow();
  }

  /** The closest degree of one person's codes, among those that no other one qualifies. */
  public OptionalInt of(Set<String> codes) {
    List<String> known = codes.stream().filter(roles.codes()::contains).toList();
    return known.stream()
        .filter(code -> known.stream().noneMatch(other -> qualifies(other, code)))
        .mapToInt(GeneticDegree::degree)
        .filter(degree -> degree < BY_DEGREE.size())
        .min();
  }

  /** Whether the two make a more distant kind of relative: HSIB with SIS, or STPPRN with FTH. */
  private boolean qualifies(String other, String code) {
    return degree(other) > degree(code)
        && !roles.above(code).contains(other)
        && !Collections.disjoint(roles.below(other), roles.below(code));
  }

  /** One more than the highest degree for a code that has none. */
  private static int degree(String code) {
    return (int) BY_DEGREE.stream().takeWhile(codes -> !codes.contains(code)).count();
  }
}

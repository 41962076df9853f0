package dev.kindred.fhir.record;

import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** The resource types that Kindred stores. */
public enum StoredType {
  FAMILY_MEMBER_HISTORY("FamilyMemberHistory", 1),
  LIST("List", 2),
  RELATED_PERSON("RelatedPerson", 3),
  PATIENT("Patient", 4);

  private static final Map<String, StoredType> BY_NAME = new LinkedHashMap<>();

  static {
    for (StoredType type : values()) {
      BY_NAME.put(type.fhirName, type);
    }
  }

  private final String fhirName;
  private final short code;

  StoredType(String fhirName, int code) {
    this.fhirName = fhirName;
    this.code = (short) code;
  }

  public static Optional<StoredType> named(String fhirName) {
    return Optional.ofNullable(BY_NAME.get(fhirName));
  }

  public static StoredType ofCode(short code) {
    return Arrays.stream(values()).filter(type -> type.code == code).findFirst().orElseThrow();
  }

  public static Set<String> names() {
    return Collections.unmodifiableSet(BY_NAME.keySet());
  }

  public String fhirName() {
    return fhirName;
  }

  /** The number that stands for this type in the database. It never changes. */
  public short code() {
    return code;
  }

  /** Whether the type has a {@code patient} element that names exactly one patient. */
  public boolean hasOnePatient() {
    return this == FAMILY_MEMBER_HISTORY || this == RELATED_PERSON;
  }
}

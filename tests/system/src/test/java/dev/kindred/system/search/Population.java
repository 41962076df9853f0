package dev.kindred.system.search;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.testing.Bundles;
import dev.kindred.testing.FhirClient;
import dev.kindred.testing.Records;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.UUID;
import java.util.function.IntSupplier;
import java.util.stream.Collectors;

/**
 * Fills the tables quickly with families of 14, as copies of rows that Kindred itself has indexed.
 * Family 7 has the patient {@code p7} and the encounter {@code e7}; its records have identifiers
 * such as {@code n7-0}. The code {@code c1} and the name {@link #surname surname(1)} are the most
 * common, and the others ever rarer, as in Zipf's law.
 */
final class Population {
  static final int FAMILY = 14;
  static final int KINDS = 200;

  private static final List<String> ROLES =
      List.of("MTH", "FTH", "SIS", "BRO", "MGRMTH", "PAUNT", "COUSN");
  private static final List<String> SYLLABLES =
      List.of("ma", "ri", "son", "be", "ko", "lin", "ta", "gu");
  private static final String COPY =
      """
      insert into %1$s.resource (version, updated, seq, generation, type, change, id, patient, body, keys, vals)
      select 1, clock_timestamp(), 1, t.generation, t.type, t.change, c.id, 'Patient/p' || c.family,
        convert_to(replace(replace(%1$s.body_text(t.body), 'FAMILY', c.family), 'MEMBER', c.member), 'UTF8'),
        c.keys::bigint[], replace(replace(t.vals::text, 'FAMILY', c.family), 'MEMBER', c.member)::jsonb
      from unnest(?::bigint[], ?::text[], ?::text[], ?::text[], ?::text[]) with ordinality c (template, id, family, member, keys, place)
        join template_%1$s t on t.pk = c.template
      order by place""";

  private record Template(long row, int type, List<Long> keys) {}

  private final Random random = new Random(1);
  private final Connection connection;
  private final Map<String, Template> templates = new HashMap<>();
  private int families;
  private int loners;

  Population(FhirClient fhir, Connection connection) throws SQLException {
    this.connection = connection;
    List<ObjectNode> entries = new ArrayList<>();
    String patient = "Patient/pFAMILY";
    String number = Records.identifier("nFAMILY-MEMBER");
    for (int kind = 1; kind <= KINDS; kind++) {
      String role = Records.role(ROLES.get(kind % ROLES.size()));
      String name =
          "'name':[{'family':'"
              + surname(kind)
              + "','given':['"
              + surname(KINDS + kind % 20)
              + "']}],'birthDate':'19"
              + (10 + kind % 90)
              + "'";
      String condition =
          "'condition':[{'code':%s,'onsetAge':{'value':%d,'system':'http://unitsofmeasure.org','code':'a'}}]"
              .formatted(Records.concept("urn:example:c", "c" + kind), 20 + kind % 60);
      entries.add(
          Bundles.put(
              Records.history(
                      patient,
                      number,
                      "'relationship':" + role,
                      Records.encounter("Encounter/eFAMILY"),
                      condition)
                  .put("id", "h" + kind)));
      entries.add(
          Bundles.put(
              Records.relatedPerson(patient, number, "'relationship':[" + role + "]", name)
                  .put("id", "r" + kind)));
      entries.add(Bundles.put(Records.of("Patient", "", number, name).put("id", "q" + kind)));
    }
    entries.add(
        Bundles.put(
            Records.of(
                    "List",
                    patient,
                    number,
                    "'encounter':{'reference':'Encounter/eFAMILY'}",
                    "'code':" + Records.concept("http://loinc.org", "8670-2"))
                .put("id", "l1")));
    assertThat(Bundles.statuses(Bundles.send(fhir, "batch", entries))).containsOnly(201);
    keepAsTemplates("fmh");
    keepAsTemplates("relatedperson");
  }

  static String surname(int kind) {
    return SYLLABLES.get(kind % 8)
        + SYLLABLES.get(kind / 8 % 8)
        + SYLLABLES.get(kind / 64 % 8)
        + "er";
  }

  private void keepAsTemplates(String schema) throws SQLException {
    try (var statement = connection.createStatement()) {
      statement.execute(
          "create temporary table template_%1$s as select * from %1$s.resource".formatted(schema));
      statement.execute("truncate %s.resource cascade".formatted(schema));
      try (ResultSet rows =
          statement.executeQuery("select id, pk, type, keys from template_" + schema)) {
        while (rows.next()) {
          templates.put(
              rows.getString(1),
              new Template(
                  rows.getLong(2), rows.getInt(3), List.of((Long[]) rows.getArray(4).getArray())));
        }
      }
    }
  }

  int records() {
    return families * FAMILY;
  }

  void add(int more) throws SQLException {
    IntSupplier kinds = () -> (int) Math.pow(KINDS + 1, random.nextDouble());
    copy("fmh", "hhhhhhhhl", 0, more, kinds);
    copy("relatedperson", "rrrrq", 9, more, kinds);
    families += more;
  }

  /** Adds patients of whose family only the mother is known. {@link #records} leaves them out. */
  void addMothers(int more) throws SQLException {
    copy("fmh", "h", 0, more, () -> KINDS - KINDS % ROLES.size());
    copy("relatedperson", "q", 13, more, () -> KINDS);
    loners += more;
  }

  /**
   * {@code members} has a letter for each of a family's records, with which its templates start.
   */
  private void copy(String schema, String members, int firstMember, int more, IntSupplier kinds)
      throws SQLException {
    String[][] columns = new String[5][more * members.length()];
    for (int i = 0; i < columns[0].length; i++) {
      char letter = members.charAt(i % members.length());
      String family = Integer.toString(families + loners + i / members.length());
      String member = Integer.toString(firstMember + i % members.length());
      int kind = letter == 'l' ? 1 : kinds.getAsInt();
      Template template = templates.get(String.valueOf(letter) + kind);
      columns[0][i] = Long.toString(template.row());
      columns[1][i] =
          letter == 'q' ? "p" + family : new UUID(families + i, random.nextLong()).toString();
      columns[2][i] = family;
      columns[3][i] = member;
      columns[4][i] = keys(template, family, member);
    }
    try (PreparedStatement copy = connection.prepareStatement(COPY.formatted(schema))) {
      for (int i = 0; i < columns.length; i++) {
        copy.setArray(i + 1, connection.createArrayOf("text", columns[i]));
      }
      copy.executeUpdate();
    }
  }

  private static String keys(Template template, String family, String member) {
    Map<Long, Long> own = new HashMap<>();
    for (String key :
        List.of(
            "identifier nFAMILY-MEMBER",
            "encounter eFAMILY",
            "patient pFAMILY",
            "subject pFAMILY")) {
      own.put(
          hash(template.type() + key),
          hash(template.type() + key.replace("FAMILY", family).replace("MEMBER", member)));
    }
    return template.keys().stream()
        .map(key -> own.getOrDefault(key, key).toString())
        .collect(Collectors.joining(",", "{", "}"));
  }

  /** A key as Kindred stores it. Should the two ever differ, the searches here find nothing. */
  private static long hash(String key) {
    return key.chars()
        .asLongStream()
        .reduce(0xcbf29ce484222325L, (hash, c) -> (hash ^ c) * 0x100000001b3L);
  }
}

package dev.kindred.system.access;

import static dev.kindred.api.rest.Interaction.CAPABILITIES;
import static dev.kindred.api.rest.Interaction.CHANGES;
import static dev.kindred.api.rest.Interaction.CHANGES_OF;
import static dev.kindred.api.rest.Interaction.CHANGES_OF_ALL;
import static dev.kindred.api.rest.Interaction.CONDITIONAL_DELETE;
import static dev.kindred.api.rest.Interaction.CONDITIONAL_DELETE_DEFINITION;
import static dev.kindred.api.rest.Interaction.CONDITIONAL_PATCH;
import static dev.kindred.api.rest.Interaction.CONDITIONAL_UPDATE;
import static dev.kindred.api.rest.Interaction.CONDITIONAL_UPDATE_DEFINITION;
import static dev.kindred.api.rest.Interaction.CONVERT;
import static dev.kindred.api.rest.Interaction.CREATE;
import static dev.kindred.api.rest.Interaction.CREATE_DEFINITION;
import static dev.kindred.api.rest.Interaction.CREATE_SUBSCRIPTION;
import static dev.kindred.api.rest.Interaction.DEFINITION_STATUS;
import static dev.kindred.api.rest.Interaction.DELETE;
import static dev.kindred.api.rest.Interaction.DELETE_DEFINITION;
import static dev.kindred.api.rest.Interaction.DELETE_SUBSCRIPTION;
import static dev.kindred.api.rest.Interaction.ERASE;
import static dev.kindred.api.rest.Interaction.ERASE_OF;
import static dev.kindred.api.rest.Interaction.EVERYTHING;
import static dev.kindred.api.rest.Interaction.EVERYTHING_BY_POST;
import static dev.kindred.api.rest.Interaction.EXPAND;
import static dev.kindred.api.rest.Interaction.EXPAND_BY_POST;
import static dev.kindred.api.rest.Interaction.EXPAND_INSTANCE;
import static dev.kindred.api.rest.Interaction.EXPAND_INSTANCE_BY_POST;
import static dev.kindred.api.rest.Interaction.EXPORT;
import static dev.kindred.api.rest.Interaction.EXPORT_BY_POST;
import static dev.kindred.api.rest.Interaction.EXPORT_CANCEL;
import static dev.kindred.api.rest.Interaction.EXPORT_DELETIONS;
import static dev.kindred.api.rest.Interaction.EXPORT_FILE;
import static dev.kindred.api.rest.Interaction.EXPORT_PATIENTS;
import static dev.kindred.api.rest.Interaction.EXPORT_PATIENTS_BY_POST;
import static dev.kindred.api.rest.Interaction.EXPORT_STATUS;
import static dev.kindred.api.rest.Interaction.FAMILY_HISTORY;
import static dev.kindred.api.rest.Interaction.FAMILY_HISTORY_BY_POST;
import static dev.kindred.api.rest.Interaction.FAMILY_HISTORY_OF_NAMED;
import static dev.kindred.api.rest.Interaction.FAMILY_HISTORY_OF_NAMED_BY_POST;
import static dev.kindred.api.rest.Interaction.FAMILY_TREE;
import static dev.kindred.api.rest.Interaction.FAMILY_TREE_BY_POST;
import static dev.kindred.api.rest.Interaction.FAMILY_TREE_OF_BUNDLE;
import static dev.kindred.api.rest.Interaction.FAMILY_TREE_OF_NAMED;
import static dev.kindred.api.rest.Interaction.FAMILY_TREE_OF_NAMED_BY_POST;
import static dev.kindred.api.rest.Interaction.HISTORY_INSTANCE;
import static dev.kindred.api.rest.Interaction.HISTORY_SYSTEM;
import static dev.kindred.api.rest.Interaction.HISTORY_TYPE;
import static dev.kindred.api.rest.Interaction.IMPORT;
import static dev.kindred.api.rest.Interaction.IMPORT_LIST;
import static dev.kindred.api.rest.Interaction.IMPORT_PEDIGREE;
import static dev.kindred.api.rest.Interaction.IMPORT_PEDIGREE_OF_NAMED;
import static dev.kindred.api.rest.Interaction.IMPORT_STATUS;
import static dev.kindred.api.rest.Interaction.INGEST;
import static dev.kindred.api.rest.Interaction.MERGE;
import static dev.kindred.api.rest.Interaction.META;
import static dev.kindred.api.rest.Interaction.META_ADD;
import static dev.kindred.api.rest.Interaction.META_BY_POST;
import static dev.kindred.api.rest.Interaction.META_DELETE;
import static dev.kindred.api.rest.Interaction.PATCH;
import static dev.kindred.api.rest.Interaction.PEDIGREE;
import static dev.kindred.api.rest.Interaction.PEDIGREE_OF_BUNDLE;
import static dev.kindred.api.rest.Interaction.PEDIGREE_OF_NAMED;
import static dev.kindred.api.rest.Interaction.READ;
import static dev.kindred.api.rest.Interaction.READ_AUDIT;
import static dev.kindred.api.rest.Interaction.READ_DEFINITION;
import static dev.kindred.api.rest.Interaction.READ_OPERATION;
import static dev.kindred.api.rest.Interaction.READ_SUBSCRIPTION;
import static dev.kindred.api.rest.Interaction.READ_TOPIC;
import static dev.kindred.api.rest.Interaction.REDACT;
import static dev.kindred.api.rest.Interaction.REDACT_STORED;
import static dev.kindred.api.rest.Interaction.SEARCH_AUDIT;
import static dev.kindred.api.rest.Interaction.SEARCH_AUDIT_BY_POST;
import static dev.kindred.api.rest.Interaction.SEARCH_COMPARTMENT;
import static dev.kindred.api.rest.Interaction.SEARCH_COMPARTMENT_BY_POST;
import static dev.kindred.api.rest.Interaction.SEARCH_COMPARTMENT_TYPE;
import static dev.kindred.api.rest.Interaction.SEARCH_COMPARTMENT_TYPE_BY_POST;
import static dev.kindred.api.rest.Interaction.SEARCH_DEFINITIONS;
import static dev.kindred.api.rest.Interaction.SEARCH_DEFINITIONS_BY_POST;
import static dev.kindred.api.rest.Interaction.SEARCH_OPERATIONS;
import static dev.kindred.api.rest.Interaction.SEARCH_SUBSCRIPTIONS;
import static dev.kindred.api.rest.Interaction.SEARCH_SUBSCRIPTIONS_BY_POST;
import static dev.kindred.api.rest.Interaction.SEARCH_SYSTEM;
import static dev.kindred.api.rest.Interaction.SEARCH_SYSTEM_BY_POST;
import static dev.kindred.api.rest.Interaction.SEARCH_TOPICS;
import static dev.kindred.api.rest.Interaction.SEARCH_TYPE;
import static dev.kindred.api.rest.Interaction.SEARCH_TYPE_BY_POST;
import static dev.kindred.api.rest.Interaction.SUBSCRIPTIONS_STATUS;
import static dev.kindred.api.rest.Interaction.SUBSCRIPTIONS_STATUS_BY_POST;
import static dev.kindred.api.rest.Interaction.SUBSCRIPTION_EVENTS;
import static dev.kindred.api.rest.Interaction.SUBSCRIPTION_EVENTS_BY_POST;
import static dev.kindred.api.rest.Interaction.SUBSCRIPTION_STATUS;
import static dev.kindred.api.rest.Interaction.SUBSCRIPTION_STATUS_BY_POST;
import static dev.kindred.api.rest.Interaction.TRANSACTION;
import static dev.kindred.api.rest.Interaction.UNMERGE;
import static dev.kindred.api.rest.Interaction.UPDATE;
import static dev.kindred.api.rest.Interaction.UPDATE_DEFINITION;
import static dev.kindred.api.rest.Interaction.UPDATE_SUBSCRIPTION;
import static dev.kindred.api.rest.Interaction.VALIDATE_BUNDLE;
import static dev.kindred.api.rest.Interaction.VALIDATE_CODE;
import static dev.kindred.api.rest.Interaction.VALIDATE_CODE_BY_POST;
import static dev.kindred.api.rest.Interaction.VALIDATE_CODE_INSTANCE;
import static dev.kindred.api.rest.Interaction.VALIDATE_CODE_INSTANCE_BY_POST;
import static dev.kindred.api.rest.Interaction.VALIDATE_DEFINITION;
import static dev.kindred.api.rest.Interaction.VALIDATE_DEFINITION_INSTANCE;
import static dev.kindred.api.rest.Interaction.VALIDATE_INSTANCE;
import static dev.kindred.api.rest.Interaction.VALIDATE_STORED;
import static dev.kindred.api.rest.Interaction.VALIDATE_SYSTEM;
import static dev.kindred.api.rest.Interaction.VALIDATE_TYPE;
import static dev.kindred.api.rest.Interaction.VREAD;
import static dev.kindred.api.rest.Interaction.VREAD_DEFINITION;
import static dev.kindred.system.access.Access.FMH;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.api.rest.Interaction;
import dev.kindred.api.rest.Target;
import dev.kindred.fhir.json.Json;
import dev.kindred.fhir.json.JsonReader;
import dev.kindred.system.bulk.BulkClient;
import dev.kindred.system.harness.Stacks;
import dev.kindred.system.harness.Subscriber;
import dev.kindred.system.intake.MergeClient;
import dev.kindred.testing.Bundles;
import dev.kindred.testing.FhirClient;
import dev.kindred.testing.Records;
import dev.kindred.testing.Reply;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Base64;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Every interaction, for every kind of caller and every label. One without a row fails. */
class AccessMatrixIT {
  private static final List<String> LABELS = List.of("N", "NOPAT", "R", "V");
  private static final List<String> TYPES = List.of(FMH, "RelatedPerson");
  private static final FhirClient SYSTEM = Stacks.shared().fhir();

  /** A caller, and the labels of the family's records that it reaches. */
  private record Who(String name, Function<String, FhirClient> ofPatient, String... reaches) {
    boolean isBackend() {
      return name.equals("backend");
    }
  }

  private static final List<Who> CALLERS =
      List.of(
          new Who("patient", SYSTEM::asPatient, "N", "R", "V"),
          new Who("patient as user", patient -> Access.user(SYSTEM, patient), "N", "R", "V"),
          new Who(
              "patient among several",
              patient -> several(patient, "'fhirUser':'" + patient + "'"),
              "N",
              "R",
              "V"),
          new Who(
              "holder of several patients",
              patient -> several(patient, "'fhirUser':'Patient/other'"),
              "N"),
          new Who("guardian", patient -> Access.guardian(SYSTEM, patient), "N"),
          new Who(
              "former guardian",
              patient -> Access.guardian(SYSTEM, patient, "'period':{'end':'2020'}")),
          new Who("another's guardian", patient -> Access.guardian(SYSTEM, Records.newPatient())),
          new Who("another patient", patient -> Access.user(SYSTEM, Records.newPatient())),
          new Who("staff", patient -> Access.staff(SYSTEM), "N", "NOPAT"),
          new Who(
              "staff cleared for R",
              patient -> Access.staff(SYSTEM, "'clearance':'R'", "'patient':'" + patient + "'"),
              "N",
              "NOPAT",
              "R"),
          new Who(
              "staff cleared for V",
              patient -> Access.staff(SYSTEM, "'clearance':['V']"),
              "N",
              "NOPAT",
              "R",
              "V"),
          new Who(
              "staff of other patients",
              patient -> Access.staff(SYSTEM, "'clearance':'V'", "'patient':['a','b']")),
          new Who(
              "backend", patient -> Access.token(SYSTEM, "system/*.*"), "N", "NOPAT", "R", "V"));

  private static FhirClient several(String patient, String user) {
    return Access.token(SYSTEM, "patient/*.cruds", "'patient':['other','" + patient + "']", user);
  }

  /** A record whose first version has no label. Its id is also its name. */
  private record Aim(String patient, String type, String id, String label, String since) {
    static Aim stored(String patient, String type, String label) {
      Aim aim = new Aim(patient, type, Records.newId(), label, "");
      JsonNode first = SYSTEM.put(aim.record()).expect(201).json();
      SYSTEM.put(Records.with(aim.record(), Access.labels(label))).expect(200);
      return new Aim(patient, type, aim.id, label, Records.lastUpdated(first).toString());
    }

    String path() {
      return type + "/" + id;
    }

    String search() {
      return type + "?_id=" + id;
    }

    ObjectNode record() {
      return Records.of(
          type,
          patient,
          "'id':'" + id + "'",
          type.equals(FMH) ? "'name':'" + id + "'" : "'name':[{'text':'" + id + "'}]");
    }
  }

  private enum Kind {
    /** Succeeds on a record exactly for those who reach it. */
    READS_ONE,
    /** Shows, of the records of its types, exactly those that the caller reaches. */
    READS_MANY,
    /** Changes a record exactly for those who reach it. */
    CHANGES_ONE,
    /** Succeeds exactly for those who reach the patient. */
    NEEDS_PATIENT,
    /** Succeeds for a backend, and for staff who reach all of both patients' records. */
    NEEDS_STAFF,
    /** Is a 403 to all but a backend. */
    NEEDS_BACKEND,
    /** Finds a backend's export only for a token that reaches as much. */
    NEEDS_ALL,
    /** Is about no stored record, and shows none. */
    SHOWS_NONE
  }

  private record Row(
      Kind kind, List<String> types, BiFunction<FhirClient, Aim, List<Reply>> send) {}

  private static final Map<Interaction, Row> ROWS = new EnumMap<>(Interaction.class);

  static {
    rows(
        Kind.READS_ONE,
        AccessMatrixIT::plain,
        READ,
        VREAD,
        HISTORY_INSTANCE,
        VALIDATE_STORED,
        META,
        META_BY_POST);
    row(
        Kind.READS_ONE,
        VALIDATE_INSTANCE,
        (fhir, aim) ->
            fhir.send(
                "POST",
                aim.path() + "/$validate?mode=profile&profile=" + profile(aim),
                new byte[0]));
    row(
        Kind.READS_ONE,
        REDACT_STORED,
        (fhir, aim) -> fhir.get(aim.path() + "/$redact?profile=" + profile(aim)));
    row(Kind.READS_ONE, READ_AUDIT, (fhir, aim) -> fhir.get("AuditEvent/" + creationOf(aim)));

    for (Interaction search :
        List.of(SEARCH_SYSTEM, SEARCH_SYSTEM_BY_POST, SEARCH_TYPE, SEARCH_TYPE_BY_POST)) {
      many(search, TYPES, aim -> "patient=" + aim.patient());
    }
    for (Interaction whole :
        List.of(
            SEARCH_COMPARTMENT,
            SEARCH_COMPARTMENT_BY_POST,
            SEARCH_COMPARTMENT_TYPE,
            SEARCH_COMPARTMENT_TYPE_BY_POST,
            EVERYTHING,
            EVERYTHING_BY_POST,
            FAMILY_HISTORY,
            FAMILY_HISTORY_BY_POST,
            FAMILY_HISTORY_OF_NAMED,
            FAMILY_HISTORY_OF_NAMED_BY_POST,
            CHANGES,
            CHANGES_OF)) {
      many(whole, TYPES, aim -> "");
    }
    ROWS.put(CHANGES_OF_ALL, new Row(Kind.READS_MANY, TYPES, AccessMatrixIT::feed));
    List.of(SUBSCRIPTION_EVENTS, SUBSCRIPTION_EVENTS_BY_POST)
        .forEach(
            each ->
                ROWS.put(
                    each, new Row(Kind.READS_MANY, TYPES, (fhir, aim) -> events(each, fhir, aim))));
    rows(Kind.NEEDS_PATIENT, AccessMatrixIT::subscribe, CREATE_SUBSCRIPTION, UPDATE_SUBSCRIPTION);
    // SubscriberAccessIT has those that are another caller's.
    rows(
        Kind.SHOWS_NONE,
        AccessMatrixIT::plain,
        READ_SUBSCRIPTION,
        SEARCH_SUBSCRIPTIONS,
        SEARCH_SUBSCRIPTIONS_BY_POST,
        DELETE_SUBSCRIPTION,
        SUBSCRIPTION_STATUS,
        SUBSCRIPTION_STATUS_BY_POST,
        SUBSCRIPTIONS_STATUS,
        SUBSCRIPTIONS_STATUS_BY_POST,
        SEARCH_TOPICS,
        READ_TOPIC);
    List.of(PEDIGREE, PEDIGREE_OF_NAMED).forEach(each -> many(each, List.of(FMH), aim -> ""));
    List.of(FAMILY_TREE, FAMILY_TREE_BY_POST, FAMILY_TREE_OF_NAMED, FAMILY_TREE_OF_NAMED_BY_POST)
        .forEach(each -> many(each, List.of("RelatedPerson"), aim -> ""));
    List.of(HISTORY_SYSTEM, HISTORY_TYPE)
        .forEach(each -> many(each, TYPES, aim -> "_count=1000&_since=" + aim.since()));
    List.of(SEARCH_AUDIT, SEARCH_AUDIT_BY_POST)
        .forEach(each -> many(each, TYPES, aim -> "_count=1000&patient=" + aim.patient()));
    for (Interaction export :
        List.of(EXPORT, EXPORT_BY_POST, EXPORT_PATIENTS, EXPORT_PATIENTS_BY_POST)) {
      ROWS.put(
          export,
          new Row(
              Kind.READS_MANY, List.of(FMH), (fhir, aim) -> exported(export, fhir, aim, "output")));
    }
    ROWS.put(
        EXPORT_FILE,
        new Row(
            Kind.READS_MANY,
            List.of("RelatedPerson"),
            (fhir, aim) -> exported(EXPORT, fhir, aim, "output")));
    ROWS.put(
        EXPORT_DELETIONS,
        new Row(
            Kind.READS_MANY, List.of(FMH), (fhir, aim) -> exported(EXPORT, fhir, aim, "deleted")));
    rows(
        Kind.NEEDS_ALL,
        (each, fhir, aim) -> jobOfBackend(each, fhir),
        EXPORT_STATUS,
        EXPORT_CANCEL);

    row(Kind.CHANGES_ONE, UPDATE, (fhir, aim) -> fhir.put(aim.record()));
    row(
        Kind.CHANGES_ONE,
        CONDITIONAL_UPDATE,
        (fhir, aim) -> fhir.send("PUT", aim.search(), Json.bytes(aim.record())));
    row(
        Kind.CHANGES_ONE,
        PATCH,
        (fhir, aim) ->
            Access.patch(fhir, aim.path(), "'op':'add','path':'/language','value':'en'"));
    row(
        Kind.CHANGES_ONE,
        CONDITIONAL_PATCH,
        (fhir, aim) ->
            Access.patch(fhir, aim.search(), "'op':'add','path':'/language','value':'en'"));
    row(Kind.CHANGES_ONE, DELETE, (fhir, aim) -> fhir.delete(aim.path()));
    row(Kind.CHANGES_ONE, CONDITIONAL_DELETE, (fhir, aim) -> fhir.delete(aim.search()));
    row(
        Kind.CHANGES_ONE,
        TRANSACTION,
        (fhir, aim) -> Bundles.transaction(fhir, Bundles.put(aim.record())));
    row(
        Kind.CHANGES_ONE,
        META_ADD,
        (fhir, aim) ->
            Access.meta(
                fhir, aim.path(), "add", "'meta':{'tag':[{'code':'" + Records.newId() + "'}]}"));
    row(
        Kind.CHANGES_ONE,
        META_DELETE,
        (fhir, aim) ->
            Access.meta(fhir, aim.path(), "delete", "'meta':{'tag':[{'code':'spare'}]}"));

    row(
        Kind.NEEDS_PATIENT,
        CREATE,
        (fhir, aim) -> fhir.post(Records.of(aim.type(), aim.patient())));
    rows(
        Kind.NEEDS_PATIENT,
        (each, fhir, aim) ->
            fhir.send(
                "POST",
                url(each, aim, "proband=kid"),
                "fam kid 0 0 2 2\n".getBytes(UTF_8),
                "Content-Type",
                "text/plain"),
        IMPORT_PEDIGREE,
        IMPORT_PEDIGREE_OF_NAMED);

    row(
        Kind.NEEDS_STAFF,
        MERGE,
        (fhir, aim) -> new MergeClient(fhir).send("$merge", Records.newPatient(), aim.patient()));
    row(
        Kind.NEEDS_STAFF,
        UNMERGE,
        (fhir, aim) -> {
          String source = Records.newPatient();
          new MergeClient(SYSTEM).merge(source, aim.patient()).expect(200);
          return new MergeClient(fhir).send("$unmerge", source, aim.patient());
        });
    rows(
        Kind.NEEDS_BACKEND,
        AccessMatrixIT::plain,
        ERASE,
        ERASE_OF,
        IMPORT,
        INGEST,
        IMPORT_LIST,
        IMPORT_STATUS,
        CREATE_DEFINITION,
        UPDATE_DEFINITION,
        DELETE_DEFINITION,
        CONDITIONAL_UPDATE_DEFINITION,
        CONDITIONAL_DELETE_DEFINITION,
        DEFINITION_STATUS);
    rows(
        Kind.SHOWS_NONE,
        AccessMatrixIT::plain,
        CAPABILITIES,
        CONVERT,
        SEARCH_DEFINITIONS,
        SEARCH_DEFINITIONS_BY_POST,
        READ_DEFINITION,
        VREAD_DEFINITION,
        VALIDATE_SYSTEM,
        VALIDATE_BUNDLE,
        VALIDATE_DEFINITION,
        VALIDATE_DEFINITION_INSTANCE,
        VALIDATE_TYPE,
        REDACT,
        EXPAND,
        EXPAND_BY_POST,
        EXPAND_INSTANCE,
        EXPAND_INSTANCE_BY_POST,
        VALIDATE_CODE,
        VALIDATE_CODE_BY_POST,
        VALIDATE_CODE_INSTANCE,
        VALIDATE_CODE_INSTANCE_BY_POST,
        SEARCH_OPERATIONS,
        READ_OPERATION,
        PEDIGREE_OF_BUNDLE,
        FAMILY_TREE_OF_BUNDLE);
  }

  @ParameterizedTest
  @EnumSource(Interaction.class)
  void eachCallerReachesWhatItMay(Interaction interaction) {
    assertThat(ROWS)
        .as("who may use %s has to be stated here", interaction)
        .containsKey(interaction);
    Row row = ROWS.get(interaction);
    String patient = Records.newPatient();
    boolean byLabel =
        Set.of(Kind.READS_ONE, Kind.READS_MANY, Kind.CHANGES_ONE).contains(row.kind());
    List<Aim> family =
        row.types().stream()
            .flatMap(
                type ->
                    (byLabel ? LABELS : List.of("V"))
                        .stream().map(label -> Aim.stored(patient, type, label)))
            .toList();
    if (interaction == EXPORT_DELETIONS) {
      family.forEach(aim -> SYSTEM.delete(aim.path()).expect(204));
    }
    for (Who who : CALLERS) {
      FhirClient fhir = who.ofPatient().apply(patient);
      Map<String, List<Reply>> ofType = new HashMap<>();
      for (Aim aim : family) {
        String cell = interaction + " by " + who.name() + " on " + aim.label() + " " + aim.type();
        boolean reaches = List.of(who.reaches()).contains(aim.label());
        String before = row.kind() == Kind.CHANGES_ONE ? renewed(aim) : "";
        List<Reply> replies =
            row.kind() == Kind.READS_MANY
                ? ofType.computeIfAbsent(aim.type(), type -> row.send().apply(fhir, aim))
                : row.send().apply(fhir, aim);
        int status = replies.get(0).status();
        String text = replies.stream().map(Reply::text).collect(Collectors.joining());
        cell += ": " + replies.get(0);
        assertThat(status).as("%s", cell).isLessThan(500);
        switch (row.kind()) {
          case READS_ONE ->
              assertThat(status)
                  .as("%s", cell)
                  .isIn(
                      reaches
                          ? List.of(200)
                          : who.reaches().length > 0 ? List.of(404) : List.of(403, 404));
          case READS_MANY -> assertThat(text.contains(aim.id())).as("%s", cell).isEqualTo(reaches);
          case CHANGES_ONE ->
              assertThat(!before.equals(SYSTEM.get(aim.path()).header("ETag")))
                  .as("%s", cell)
                  .isEqualTo(reaches);
          case NEEDS_PATIENT ->
              assertThat(status)
                  .as("%s", cell)
                  .isIn(who.reaches().length > 0 ? List.of(200, 201) : List.of(403));
          case NEEDS_STAFF ->
              assertThat(status)
                  .as("%s", cell)
                  .isEqualTo(who.reaches().length == LABELS.size() ? 200 : 403);
          case NEEDS_BACKEND ->
              assertThat(status == 403).as("%s", cell).isEqualTo(!who.isBackend());
          case NEEDS_ALL ->
              assertThat(status < 300)
                  .as("%s", cell)
                  .isEqualTo(who.reaches().length == LABELS.size());
          case SHOWS_NONE -> assertThat(text).as("%s", cell).doesNotContain(patient);
        }
        if (!reaches) {
          assertThat(text).as("%s", cell).doesNotContain('"' + aim.id() + "\",\"meta");
        }
      }
    }
  }

  /** Puts the record back without its label, which must stay all the same. Gives its ETag. */
  private static String renewed(Aim aim) {
    Reply stored = SYSTEM.put(Records.with(aim.record(), "'meta':{'tag':[{'code':'spare'}]}"));
    // Of a deleted record, only the labels that hide it are left.
    if (!aim.label().equals("N")) {
      assertThat(Access.labelsOf(stored.json())).containsExactly(aim.label());
    }
    return stored.header("ETag");
  }

  private interface Request {
    Reply send(Interaction interaction, FhirClient fhir, Aim aim);
  }

  private static void row(
      Kind kind, Interaction interaction, BiFunction<FhirClient, Aim, Reply> send) {
    List<String> types = kind == Kind.SHOWS_NONE || kind == Kind.NEEDS_ALL ? List.of(FMH) : TYPES;
    ROWS.put(interaction, new Row(kind, types, send.andThen(List::of)));
  }

  private static void rows(Kind kind, Request request, Interaction... interactions) {
    for (Interaction each : interactions) {
      row(kind, each, (fhir, aim) -> request.send(each, fhir, aim));
    }
  }

  private static void many(
      Interaction interaction, List<String> types, Function<Aim, String> query) {
    ROWS.put(
        interaction,
        new Row(
            Kind.READS_MANY,
            types,
            (fhir, aim) ->
                List.of(
                    interaction.takesForm()
                        ? fhir.postForm(url(interaction, aim, ""), query.apply(aim))
                        : fhir.send(
                            interaction.method(),
                            url(interaction, aim, query.apply(aim)),
                            new byte[0]))));
  }

  private static Reply plain(Interaction interaction, FhirClient fhir, Aim aim) {
    return fhir.send(interaction.method(), url(interaction, aim, ""), new byte[0]);
  }

  private static String url(Interaction interaction, Aim aim, String query) {
    String id =
        switch (interaction.target()) {
          case PATIENT, COMPARTMENT -> Access.id(aim.patient());
          case JOB -> UUID.randomUUID().toString();
          default -> aim.id();
        };
    boolean names =
        interaction.target() == Target.PATIENTS && !interaction.code().equals("$export");
    return interaction
            .template()
            .replace("{type}", aim.type())
            .replace("{definition}", "ValueSet")
            .replace("{id}", id)
            .replace("{versionId}", "1")
        + "?"
        + query
        + (names ? "&patient=" + aim.patient() : "");
  }

  /** The pages that bear on the family, after the first. */
  private static List<Reply> feed(FhirClient fhir, Aim aim) {
    List<Reply> pages =
        new ArrayList<>(List.of(fhir.get("$changes?_count=1000&_type=" + aim.type())));
    for (Optional<Reply> page = fhir.next(pages.get(0));
        page.isPresent();
        page = fhir.next(page.get())) {
      page.filter(each -> each.text().contains(aim.patient())).ifPresent(pages::add);
    }
    return pages;
  }

  private static Reply subscribe(Interaction interaction, FhirClient fhir, Aim aim) {
    try (Subscriber subscriber = new Subscriber()) {
      ObjectNode sent =
          subscriber
              .subscription("empty", "patient=" + aim.patient())
              .put("id", Records.newId())
              .put("status", "off");
      Reply reply = interaction == CREATE_SUBSCRIPTION ? fhir.post(sent) : fhir.put(sent);
      SYSTEM.delete("Subscription/" + Records.id(reply.status() == 201 ? reply.json() : sent));
      return reply;
    }
  }

  /** The caller's events, once each of the family's records has changed again. */
  private static List<Reply> events(Interaction interaction, FhirClient fhir, Aim aim) {
    Reply allowed = subscribe(CREATE_SUBSCRIPTION, fhir, aim);
    if (allowed.status() != 201) {
      return List.of(allowed);
    }
    try (Subscriber subscriber = new Subscriber()) {
      String subscription =
          subscriber.create(
              fhir,
              subscriber.subscription(
                  "full-resource", "patient=" + aim.patient(), "type=" + aim.type()));
      SYSTEM
          .get(aim.type() + "?patient=" + aim.patient())
          .matches()
          .forEach(
              record ->
                  SYSTEM
                      .put(
                          ((ObjectNode) record)
                              .put(
                                  "language",
                                  record.path("language").asText().equals("en") ? "de" : "en"))
                      .expect(200));
      String last = Records.path(SYSTEM.create(Records.of(aim.type(), aim.patient())));
      Subscriber.patiently().until(() -> subscriber.events().contains(last));
      return List.of(fhir.send(interaction.method(), subscription + "/$events", new byte[0]));
    }
  }

  private static String profile(Aim aim) {
    return "http://hl7.org/fhir/StructureDefinition/" + aim.type();
  }

  private static String creationOf(Aim aim) {
    return SYSTEM.get("AuditEvent?action=C&patient=" + aim.patient()).matches().stream()
        .filter(event -> event.toString().contains(aim.id()))
        .map(Records::id)
        .findFirst()
        .orElseThrow();
  }

  /** The kick-off, and then the files of one section of the manifest. */
  private static List<Reply> exported(
      Interaction kickOff, FhirClient fhir, Aim aim, String section) {
    String query = "_type=" + aim.type() + "&_since=" + Instant.parse(aim.since()).minusMillis(1);
    List<Reply> replies = new ArrayList<>();
    replies.add(
        fhir.send(
            kickOff.method(), url(kickOff, aim, query), new byte[0], "Prefer", "respond-async"));
    if (replies.get(0).status() == 202) {
      BulkClient bulk = new BulkClient(fhir);
      bulk.finished(replies.get(0).header("Content-Location"))
          .expect(200)
          .json()
          .path(section)
          .forEach(file -> replies.add(bulk.get(file.path("url").asText()).expect(200)));
    }
    return replies;
  }

  /** Aims at an export that the same agent started with a backend's token. */
  private static Reply jobOfBackend(Interaction interaction, FhirClient fhir) {
    String claims = fhir.token().orElseThrow().split("\\.", -1)[1];
    String subject =
        JsonReader.readTrusted(Base64.getUrlDecoder().decode(claims)).path("sub").asText();
    String status =
        new BulkClient(SYSTEM.withScopes("system/*.*", "'sub':'" + subject + "'"))
            .kickOff("$export?_since=2900");
    return fhir.send(interaction.method(), BulkClient.target(status), new byte[0]);
  }
}

package dev.kindred.relatedperson.merge;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.api.merge.MergeRequest;
import dev.kindred.api.rest.Precondition;
import dev.kindred.api.subset.Subsetted;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.json.Json;
import dev.kindred.fhir.json.JsonReader;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Refusal;
import dev.kindred.fhir.reading.Days;
import dev.kindred.fhir.reading.Sex;
import dev.kindred.fhir.record.PatientKey;
import dev.kindred.fhir.record.SecurityLabel;
import dev.kindred.fhir.record.StoredBody;
import dev.kindred.fhir.record.StoredType;
import dev.kindred.http.Offload;
import dev.kindred.pedigree.record.ReferenceKeys;
import dev.kindred.store.merge.MergeStep;
import dev.kindred.store.merge.PatientAdditions;
import dev.kindred.store.records.RecordReader;
import dev.kindred.store.records.Version;
import dev.kindred.store.records.Write;
import dev.kindred.store.write.RecordIntake;
import io.smallrye.mutiny.Uni;
import io.vertx.mutiny.sqlclient.Tuple;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Gives the two Patients of a merge, as far as they are stored, what FHIR's $merge asks. */
final class PatientLinking {
  /** The source's links go to the target, and are no more confirmed there. */
  private static final String KEEP_UNCONFIRMED =
      """
      insert into unconfirmed_link
        select target.pk, u.target from resource source join unconfirmed_link u using (pk), resource target
        where source.patient = $1 and source.type = 4 and target.patient = $2 and target.type = 4 on conflict do nothing""";

  private final MergeStep step;
  private final MergeRequest request;
  private final RecordIntake intake;
  private final PatientKey source;
  private final PatientKey target;

  PatientLinking(MergeStep step, MergeRequest request, RecordIntake intake) {
    this.step = step;
    this.request = request;
    this.intake = intake;
    this.source = new PatientKey(step.part().source());
    this.target = new PatientKey(step.part().target());
  }

  Uni<?> run() {
    return stored(source)
        .chain(
            retiring ->
                stored(target)
                    .chain(
                        surviving ->
                            Offload.parsingAside(
                                step.part().parameters.length
                                    + Stream.concat(retiring.stream(), surviving.stream())
                                        .mapToLong(Version::size)
                                        .sum(),
                                () ->
                                    moves(
                                        retiring
                                            .filter(version -> !version.isDeletion())
                                            .orElse(null),
                                        surviving.orElse(null)))))
        .call(() -> step.session().query(KEEP_UNCONFIRMED, Tuple.of(source.text(), target.text())))
        .chain(step::move);
  }

  private Uni<Optional<Version>> stored(PatientKey patient) {
    return patient
        .id()
        .map(
            id ->
                RecordReader.current(
                    step.session(),
                    step.writer(),
                    StoredType.PATIENT,
                    id,
                    step.call().request().memory()))
        .orElseGet(() -> Uni.createFrom().item(Optional.empty()));
  }

  private List<MergeStep.Move> moves(@Nullable Version retiring, @Nullable Version surviving) {
    List<MergeStep.Move> moves = new ArrayList<>();
    ObjectNode old =
        retiring == null ? Json.object() : JsonReader.readTrusted(retiring.resource(Release.R5));
    old.path("identifier")
        .forEach(identifier -> step.part().namesakes.add(ReferenceKeys.ofIdentifier(identifier)));
    if (surviving != null) {
      survive(surviving, old).ifPresent(moves::add);
    } else if (request.result() != null) {
      throw Refusal.of(
          422,
          IssueType.NOT_FOUND,
          "result-patient: it updates the target Patient, who is not stored; store that first");
    } else if (retiring != null) {
      step.part()
          .warn(
              IssueType.INCOMPLETE,
              "The target Patient is not stored, so the family no longer has the patient's name, sex and date of birth");
    }
    if (retiring != null) {
      ObjectNode retired = old.deepCopy().put("active", false);
      links(link(target, "replaced-by")).addTo(retired);
      if (!retired.equals(old)) {
        moves.add(
            new MergeStep.Move(
                source.text(),
                Write.replacing(retiring.stamp(), StoredBody.of(retired), step.catalog()),
                null));
      }
    }
    return moves;
  }

  private Optional<MergeStep.Move> survive(Version surviving, ObjectNode old) {
    ObjectNode before =
        surviving.isDeletion()
            ? Json.object()
            : JsonReader.readTrusted(surviving.resource(Release.R5));
    if (surviving.isDeletion() || !before.path("active").asBoolean(true)) {
      throw Refusal.of(
          422,
          IssueType.BUSINESS_RULE,
          "The target, "
              + target.text()
              + ", is inactive or deleted; restore it first, or merge the other way");
    }
    ObjectNode result = request.result();
    Write write =
        result == null
            ? Write.replacing(surviving.stamp(), requireNonNull(surviving.body()), step.catalog())
            : given(result, surviving);
    // What it takes over must not show to more callers than it did.
    List<JsonNode> labels =
        SecurityLabel.highestIn(List.of(old)).stream()
            .filter(label -> label.bits() != 0)
            .<JsonNode>map(SecurityLabel::coding)
            .toList();
    write = write.edited(inherited(old, result == null)::addTo).withLabels(labels);
    byte[] body = requireNonNull(write.content()).body();
    ObjectNode after = JsonReader.readTrusted(StoredBody.r5(body));
    compare(old, after);
    return Arrays.equals(body, surviving.body())
        ? Optional.empty()
        : Optional.of(
            new MergeStep.Move(source.text(), write, PatientAdditions.between(before, after)));
  }

  private Write given(ObjectNode result, Version surviving) {
    if (step.call().caller().reach().patients() != null) {
      throw Refusal.of(
          403,
          IssueType.FORBIDDEN,
          "result-patient: this caller is limited to some patients; merge without it, and update the target afterwards");
    }
    String id = surviving.stamp().id();
    if (!id.equals(result.path("id").asText())) {
      throw Refusal.invalid(
          "result-patient", result.path("id").asText(), "a Patient with the target's id, " + id);
    }
    Subsetted.refuseAsUpdate(result);
    PatientAdditions named =
        new PatientAdditions(
            Json.object().set("identifier", Json.array().addAll(request.target().identifiers())));
    if (named.addTo(result.deepCopy())) {
      throw Refusal.ofParameter(
          IssueType.INVALID, "result-patient", "it lacks a target-patient-identifier");
    }
    return intake
        .accept(
            step.call().request(),
            Write.Action.PUT,
            StoredType.PATIENT,
            id,
            Precondition.NONE,
            result)
        .write();
  }

  /** The link to the source, those by which a family tree goes on from it, and its identifiers. */
  private PatientAdditions inherited(ObjectNode old, boolean withIdentifiers) {
    PatientAdditions inherited = links(link(source, "replaces"));
    for (JsonNode link : old.path("link")) {
      boolean isToTarget =
          PatientKey.ofReference(link.path("other"), step.catalog().bases())
              .equals(Optional.of(target));
      if (link.path("type").asText().equals("seealso") && !isToTarget) {
        inherited.elements().withArrayProperty("link").add(link);
      }
    }
    if (withIdentifiers) {
      old.path("identifier")
          .forEach(
              identifier ->
                  inherited
                      .elements()
                      .withArrayProperty("identifier")
                      .add(identifier.<ObjectNode>deepCopy().put("use", "old")));
      // These are in the request's release.
      request
          .source()
          .allIdentifiers()
          .forEach(
              identifier ->
                  inherited
                      .elements()
                      .withArrayProperty("identifier")
                      .add(
                          Json.object()
                              .put("use", "old")
                              .<ObjectNode>setAll(
                                  identifier.<ObjectNode>deepCopy().retain("system", "value"))));
    }
    return inherited;
  }

  private void compare(JsonNode old, JsonNode survivor) {
    Days born = Days.of(old.path("birthDate"));
    Days other = Days.of(survivor.path("birthDate"));
    String text =
        "Contradiction: %s and %s differ in %%s, so they may be two people"
            .formatted(source.text(), target.text());
    if (born != null && other != null && born.excludes(other)) {
      step.part().warn(IssueType.CONFLICT, text.formatted("their date of birth"));
    }
    if (Sex.ofCode(old.path("gender").asText())
        .contradicts(Sex.ofCode(survivor.path("gender").asText()))) {
      step.part().warn(IssueType.CONFLICT, text.formatted("gender"));
    }
  }

  private static PatientAdditions links(ObjectNode link) {
    return new PatientAdditions(Json.object().set("link", Json.array().add(link)));
  }

  private static ObjectNode link(PatientKey other, String type) {
    return Json.object().<ObjectNode>set("other", other.reference()).put("type", type);
  }
}

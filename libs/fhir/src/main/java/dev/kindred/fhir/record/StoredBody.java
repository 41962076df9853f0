package dev.kindred.fhir.record;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.json.Json;
import dev.kindred.fhir.json.JsonReader;
import dev.kindred.fhir.release.Conversion;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The stored form of a resource: the client's JSON without {@code resourceType}, {@code id}, {@code
 * meta.versionId} and {@code meta.lastUpdated}, and with what is left of {@code meta} first. A read
 * splices those four back in without parsing. It is R5, and may end in a {@link KeptOriginal}.
 */
public final class StoredBody {
  private static final byte[] META_START = "{\"meta\":{".getBytes(UTF_8);
  private static final Set<String> SPLICED = Set.of("resourceType", "id", "meta");

  private StoredBody() {}

  public static byte[] of(ObjectNode resource) {
    ObjectNode stored = Json.object();
    if (resource.get("meta") instanceof ObjectNode meta) {
      ObjectNode kept = Json.object().setAll(meta);
      kept.remove(List.of("versionId", "lastUpdated"));
      if (!kept.isEmpty()) {
        stored.set("meta", kept);
      }
    }
    for (Map.Entry<String, JsonNode> property : resource.properties()) {
      if (!SPLICED.contains(property.getKey())) {
        stored.set(property.getKey(), property.getValue());
      }
    }
    return Json.bytes(stored);
  }

  /** The stored form in R5 alone. */
  public static byte[] r5(byte[] stored) {
    KeptOriginal kept = KeptOriginal.in(stored);
    if (kept == null) {
      return stored;
    }
    byte[] r5 = Arrays.copyOf(stored, kept.r5End() + 1);
    r5[kept.r5End()] = '}';
    return r5;
  }

  /** The same body with another {@code meta}, which is given in R5. */
  public static byte[] withMeta(byte[] stored, ObjectNode meta) {
    byte[] r5 = of(JsonReader.readTrusted(r5(stored)).set("meta", meta));
    KeptOriginal kept = KeptOriginal.in(stored);
    // DSTU1 has no meta, so its original cannot be brought up to date.
    if (kept == null || kept.segment().equals(Release.DSTU1.segment())) {
      return r5;
    }
    Release release = kept.release();
    ObjectNode original = kept.tree(stored);
    original.set(
        "meta",
        Conversion.convert(Json.resource("Patient").set("meta", meta), Release.R5, release)
            .path("meta"));
    return KeptOriginal.appended(r5, release, of(original));
  }

  /**
   * The same body after an edit that fits every release, and so the kept original too.
   *
   * @param edit says whether it changed anything; if not, this gives null
   */
  public static byte @Nullable [] edited(byte[] stored, Predicate<ObjectNode> edit) {
    ObjectNode r5 = JsonReader.readTrusted(r5(stored));
    if (!edit.test(r5)) {
      return null;
    }
    KeptOriginal kept = KeptOriginal.in(stored);
    if (kept == null) {
      return of(r5);
    }
    ObjectNode original = kept.tree(stored);
    return edit.test(original)
        ? KeptOriginal.appended(of(r5), kept.release(), of(original))
        : of(r5);
  }

  /** The whole resource as JSON. Only for R5 is that sure to need no parsing. */
  public static byte[] resource(VersionStamp stamp, byte[] stored, Release release) {
    if (release == Release.R5) {
      return spliced(stamp, r5(stored));
    }
    KeptOriginal kept = KeptOriginal.in(stored);
    if (kept != null && kept.segment().equals(release.segment())) {
      return spliced(stamp, Arrays.copyOfRange(stored, kept.start(), kept.end()));
    }
    if (release == Release.DSTU1) {
      // DSTU1 has no meta. The stamp stays one all the same, for the headers and feeds of a reply.
      ObjectNode bare =
          Json.resource(stamp.type().fhirName()).setAll(JsonReader.readTrusted(r5(stored)));
      return spliced(stamp, of(Conversion.convert(bare, Release.R5, release)));
    }
    return Json.bytes(
        Conversion.convert(
            JsonReader.readTrusted(spliced(stamp, r5(stored))), Release.R5, release));
  }

  private static byte[] spliced(VersionStamp stamp, byte[] stored) {
    boolean hasMeta =
        stored.length > META_START.length
            && Arrays.equals(stored, 0, META_START.length, META_START, 0, META_START.length);
    boolean empty = stored.length == 2;
    String joint = hasMeta ? "," : empty ? "}" : "},";
    // An id has no character that JSON escapes.
    byte[] head =
        ("{\"resourceType\":\""
                + stamp.type().fhirName()
                + "\",\"id\":\""
                + stamp.id()
                + "\",\"meta\":{\"versionId\":\""
                + stamp.version()
                + "\",\"lastUpdated\":\""
                + stamp.lastUpdated()
                + "\""
                + joint)
            .getBytes(UTF_8);
    int skipped = hasMeta ? META_START.length : 1;
    byte[] whole = Arrays.copyOf(head, head.length + stored.length - skipped);
    System.arraycopy(stored, skipped, whole, head.length, stored.length - skipped);
    return whole;
  }
}

package dev.kindred.fhir.custom;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.profile.Definition;
import java.util.function.Supplier;

/**
 * A definition as a search sees it.
 *
 * @param release that it is written for
 * @param source reads the whole resource anew
 */
public record Listed(ObjectNode heading, Release release, Supplier<ObjectNode> source) {
  public static Listed of(ObjectNode resource, Release release) {
    return new Listed(Heading.of(resource), release, resource::deepCopy);
  }

  static Listed of(Definition definition) {
    ObjectNode heading = Heading.of((ObjectNode) definition.json());
    return new Listed(heading, definition.release(), () -> definition.json().deepCopy());
  }

  public String type() {
    return heading.path("resourceType").asText();
  }

  public String id() {
    return heading.path("id").asText();
  }

  /** Empty for a SearchParameter that has none. */
  public String url() {
    return heading.path("url").asText();
  }

  public ObjectNode resource() {
    return source.get();
  }

  Definition definition() {
    return new Definition(release, type(), url(), heading.path("version").textValue(), source::get);
  }
}

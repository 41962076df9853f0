package dev.kindred.store.userdefinitions;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.api.userdefinitions.DefinitionHeading;
import dev.kindred.api.userdefinitions.DeflatedJson;
import dev.kindred.api.userdefinitions.ListedDefinition;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.json.JsonReader;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * The current version of a user's definition, such as a SearchParameter or a profile.
 *
 * @param revision the place of its last change among the changes to all definitions
 * @param heading the JSON of its {@link DefinitionHeading}; null when it is deleted
 * @param resource its JSON, with id and meta; null when it is deleted
 */
public record UserDefinition(
    String type,
    String id,
    long revision,
    long version,
    Instant updated,
    Release release,
    @Nullable String heading,
    @Nullable DeflatedJson resource) {

  public String reference() {
    return type + "/" + id;
  }

  public boolean isDeleted() {
    return resource == null;
  }

  public ObjectNode tree() {
    return requireNonNull(resource, "a deletion has no resource").tree();
  }

  public ListedDefinition listed() {
    return new ListedDefinition(
        JsonReader.readTrusted(requireNonNull(heading).getBytes(UTF_8)), release, this::tree);
  }
}

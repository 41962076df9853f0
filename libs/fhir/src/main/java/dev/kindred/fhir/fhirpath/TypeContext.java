package dev.kindred.fhir.fhirpath;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.kindred.fhir.definitions.Definitions;
import dev.kindred.fhir.definitions.TypeDefinition;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.UncheckedIOException;
import java.text.MessageFormat;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.fhir.ucum.UcumService;
import org.hl7.fhir.r5.model.Parameters;
import org.hl7.fhir.r5.model.Resource;
import org.hl7.fhir.r5.model.StructureDefinition;
import org.hl7.fhir.r5.model.StructureDefinition.StructureDefinitionKind;
import org.jspecify.annotations.Nullable;

/** All that the engine asks of a worker context: the hierarchy of types, and its own messages. */
final class TypeContext extends UnsupportedContext {
  private final Definitions definitions;
  private final Map<String, StructureDefinition> outlines = new ConcurrentHashMap<>();

  TypeContext(Definitions definitions) {
    this.definitions = definitions;
  }

  @Override
  public @Nullable StructureDefinition fetchTypeDefinition(String name) {
    return outlines.computeIfAbsent(
        name, key -> definitions.type(key).map(TypeContext::outline).orElse(null));
  }

  /** Names the base by its bare name, which is what {@link #fetchResource} then gets. */
  private static StructureDefinition outline(TypeDefinition type) {
    return new StructureDefinition()
        .setType(type.name())
        .setBaseDefinition(type.parent())
        .setKind(
            switch (type.kind()) {
              case PRIMITIVE_TYPE -> StructureDefinitionKind.PRIMITIVETYPE;
              case COMPLEX_TYPE -> StructureDefinitionKind.COMPLEXTYPE;
              case RESOURCE -> StructureDefinitionKind.RESOURCE;
            });
  }

  @Override
  public <T extends Resource> @Nullable T fetchResource(
      Class<T> kind, String name, String version, Resource source) {
    return kind.cast(fetchTypeDefinition(name));
  }

  @Override
  public <T extends Resource> List<T> fetchResourcesByType(Class<T> kind) {
    return List.of();
  }

  @Override
  public String getVersion() {
    return "5.0.0";
  }

  @Override
  public @Nullable Parameters getExpansionParameters() {
    return null;
  }

  @Override
  public @Nullable UcumService getUcumService() {
    return null;
  }

  @Override
  public String formatMessage(String key, Object... arguments) {
    return MessageFormat.format(Messages.TEXTS.getProperty(key, key), arguments);
  }

  @Override
  public String formatMessagePlural(Integer count, String key, Object... arguments) {
    return formatMessage(
        key + "_other", Stream.concat(Stream.of(count), Arrays.stream(arguments)).toArray());
  }

  /** Loaded at the first error. HAPI's own reader needs ICU4J. */
  private static final class Messages {
    static final Properties TEXTS = load();

    private static Properties load() {
      Properties texts = new Properties();
      try (InputStream file = TypeContext.class.getResourceAsStream("/Messages.properties")) {
        texts.load(new InputStreamReader(requireNonNull(file), UTF_8));
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
      texts.keySet().removeIf(key -> !key.toString().startsWith("FHIRPATH"));
      return texts;
    }
  }
}

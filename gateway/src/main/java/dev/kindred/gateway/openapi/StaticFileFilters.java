package dev.kindred.gateway.openapi;

import static io.quarkus.smallrye.openapi.OpenApiFilter.DEFAULT_DOCUMENT_NAME;
import static io.quarkus.smallrye.openapi.OpenApiFilter.RunStage.RUNTIME_PER_REQUEST;

import io.quarkus.smallrye.openapi.OpenApiFilter;
import io.smallrye.openapi.api.SmallRyeOpenAPI;
import io.smallrye.openapi.model.BaseModel;
import org.eclipse.microprofile.openapi.OASFilter;
import org.eclipse.microprofile.openapi.models.OpenAPI;

/**
 * Fill each of the extension's documents from its file when it is asked for. Left to itself, the
 * extension reads the files at every start, which then takes three times as long.
 */
public final class StaticFileFilters {
  static final String R4_DOCUMENT = "r4";

  /** Of {@code /openapi}. */
  @OpenApiFilter(stages = RUNTIME_PER_REQUEST, documentNames = DEFAULT_DOCUMENT_NAME)
  public static class R5 implements OASFilter {
    @Override
    public void filterOpenAPI(OpenAPI document) {
      fill(document, "/META-INF/openapi.json");
    }
  }

  /** Of {@code /openapi/r4}. */
  @OpenApiFilter(stages = RUNTIME_PER_REQUEST, documentNames = R4_DOCUMENT)
  public static class R4 implements OASFilter {
    @Override
    public void filterOpenAPI(OpenAPI document) {
      fill(document, "/META-INF/openapi-r4.json");
    }
  }

  /** {@code build()} would link in the annotation scanner, which a native build cannot hold. */
  private static final class StaticFileReader extends SmallRyeOpenAPI.Builder {
    OpenAPI read(String file) {
      // The builder looks only for the standard names.
      withResourceLocator(
          name ->
              name.equals("/META-INF/openapi.json")
                  ? StaticFileFilters.class.getResource(file)
                  : null);
      BuildContext<?, ?, ?, ?, ?> context = getContext();
      buildPrepare(context);
      buildStaticModel(context);
      return buildFinalize(context).model();
    }
  }

  private StaticFileFilters() {}

  private static void fill(OpenAPI document, String file) {
    BaseModel<?> read = (BaseModel<?>) new StaticFileReader().read(file);
    ((BaseModel<?>) document).setAllProperties(read.getAllProperties());
  }
}

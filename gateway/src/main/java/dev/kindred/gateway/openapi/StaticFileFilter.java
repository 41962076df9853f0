package dev.kindred.gateway.openapi;

import static io.quarkus.smallrye.openapi.OpenApiFilter.RunStage.RUNTIME_PER_REQUEST;

import io.quarkus.smallrye.openapi.OpenApiFilter;
import io.smallrye.openapi.api.SmallRyeOpenAPI;
import io.smallrye.openapi.model.BaseModel;
import org.eclipse.microprofile.openapi.OASFilter;
import org.eclipse.microprofile.openapi.models.OpenAPI;

/**
 * Fills the extension's document from {@code META-INF/openapi.json} when it is asked for. Left to
 * itself, the extension reads the file at every start, which then takes three times as long.
 */
@OpenApiFilter(stages = RUNTIME_PER_REQUEST)
public class StaticFileFilter implements OASFilter {
  /** {@code build()} would link in the annotation scanner, which a native build cannot hold. */
  private static final class StaticFileReader extends SmallRyeOpenAPI.Builder {
    OpenAPI read() {
      BuildContext<?, ?, ?, ?, ?> context = getContext();
      buildPrepare(context);
      buildStaticModel(context);
      return buildFinalize(context).model();
    }
  }

  @Override
  public void filterOpenAPI(OpenAPI document) {
    BaseModel<?> file = (BaseModel<?>) new StaticFileReader().read();
    ((BaseModel<?>) document).setAllProperties(file.getAllProperties());
  }
}

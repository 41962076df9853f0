package dev.kindred.http;

import dev.kindred.api.rest.Releases;
import dev.kindred.fhir.definitions.Definitions;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.record.StoredType;
import io.smallrye.mutiny.Uni;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;

/** Loads a release's definitions when a client first speaks it, and not on an event loop. */
public final class ReleaseLoader {
  private static final Set<Release> LOADED = ConcurrentHashMap.newKeySet();

  private ReleaseLoader() {}

  public static <T> Uni<T> of(Releases releases, Supplier<Uni<T>> work) {
    return isLoaded(releases.request()) && isLoaded(releases.reply())
        ? work.get()
        : Offload.always(
                () -> LOADED.addAll(List.of(loaded(releases.request()), loaded(releases.reply()))))
            .chain(work::get);
  }

  private static boolean isLoaded(Release release) {
    return release == Release.R5 || LOADED.contains(release);
  }

  private static Release loaded(Release release) {
    Definitions definitions = Definitions.of(release);
    StoredType.names().stream().filter(definitions::isResourceType).forEach(definitions::structure);
    return release;
  }
}

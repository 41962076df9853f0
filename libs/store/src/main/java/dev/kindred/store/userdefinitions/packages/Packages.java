package dev.kindred.store.userdefinitions.packages;

import dev.kindred.api.userdefinitions.DefinitionHeading;
import dev.kindred.api.userdefinitions.DefinitionLibrary;
import dev.kindred.api.userdefinitions.ListedDefinition;
import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.profile.DefinitionRegistry;
import dev.kindred.fhir.record.StoredType;
import java.io.IOException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jboss.logging.Logger;

/** The FHIR packages in the operator's folder, which are read once, as the service starts. */
public final class Packages {
  private static final Logger LOG = Logger.getLogger(Packages.class);

  private Packages() {}

  /**
   * A library with the packages on top.
   *
   * @param types whose profiles are compiled now, to log the rules that cannot run
   * @throws IllegalArgumentException with a message for the operator
   */
  public static DefinitionLibrary over(
      DefinitionLibrary builtIn, Path folder, Set<StoredType> types) {
    Map<String, ListedDefinition> byName = new LinkedHashMap<>();
    Path reading = folder;
    try {
      List<Path> files = files(folder);
      DefinitionSpool spool = new DefinitionSpool();
      for (Path file : files) {
        reading = file;
        List<ListedDefinition> read = PackageFile.read(file, spool);
        read.forEach(
            one ->
                byName.put(
                    one.type() + one.release() + DefinitionHeading.canonical(one.heading()), one));
        LOG.infof("The package %s has %d definitions", file.getFileName(), read.size());
      }
    } catch (IOException e) {
      String reason = e instanceof FileSystemException ? "it cannot be read" : e.getMessage();
      throw new IllegalArgumentException(
          "KINDRED_PACKAGES: cannot load " + reading + ": " + reason, e);
    }
    List<ListedDefinition> all = List.copyOf(byName.values());
    // In a library of its own, so that what this compiles does not stay in memory.
    DefinitionRegistry trial = builtIn.with(all).registry();
    all.stream()
        .filter(
            one ->
                StoredType.named(one.heading().path("type").asText())
                    .filter(types::contains)
                    .isPresent())
        .forEach(profile -> report(profile, trial));
    return builtIn.with(all);
  }

  private static List<Path> files(Path folder) throws IOException {
    if (!Files.isDirectory(folder)) {
      throw new IOException("it is not a folder");
    }
    try (Stream<Path> listed = Files.list(folder)) {
      List<Path> files =
          listed
              .filter(
                  file -> String.valueOf(file.getFileName()).matches("(?i)[^.].*\\.(tgz|tar\\.gz)"))
              .sorted()
              .toList();
      if (files.isEmpty()) {
        LOG.warnf("KINDRED_PACKAGES: %s holds no .tgz file", folder);
      }
      return files;
    }
  }

  private static void report(ListedDefinition profile, DefinitionRegistry registry) {
    for (Issue issue : registry.compile(profile.resource(), profile.release())) {
      LOG.warnf("The profile %s: %s", Issue.quote(profile.url()), issue.text());
    }
  }
}

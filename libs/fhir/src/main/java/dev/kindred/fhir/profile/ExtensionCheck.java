package dev.kindred.fhir.profile;

import static java.util.Objects.requireNonNull;

import dev.kindred.fhir.definitions.Definitions;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.fhirpath.RestfulReference;
import dev.kindred.fhir.fhirpath.TypedValue;
import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.outcome.IssueType;
import dev.kindred.fhir.outcome.Severity;
import dev.kindred.fhir.release.CrossVersionRules;
import dev.kindred.fhir.validation.Location;
import java.util.function.Supplier;

/** Checks each extension of a resource against its definition, whatever the profiles say. */
final class ExtensionCheck {
  private ExtensionCheck() {}

  static void check(TypedValue extension, Profiles profiles, ProfileCheck check) {
    String url = extension.json().path("url").asText();
    TypedValue host = extension.parent();
    if (url.isEmpty() || host == null || isPartOfCrossVersion(host)) {
      return;
    }

    Release release = check.sentAs();
    if (!RestfulReference.isAbsolute(url)) {
      if (!host.type().equals("Extension") && !release.isOlderThan(Release.STU3)) {
        wrongUrl(
            extension,
            check,
            () ->
                "found "
                    + Issue.quote(url)
                    + "; allowed: an absolute URL, except in a part of another extension");
      }
    } else if (CrossVersionRules.covers(url)) {
      CrossVersionRules.check(extension, Location.of(extension).expression())
          .forEach(check.report()::add);
    } else if (url.indexOf('|') >= 0) {
      wrongUrl(
          extension,
          check,
          () -> "found " + Canonicals.show(url) + "; allowed: the URL without a version");
    } else {
      // The definitions at hand name today's types and code systems, which older releases lack.
      ElementRule root =
          release.isOlderThan(Release.R4) ? null : profiles.rule(url, release).orElse(null);
      if (root == null) {
        reportUnknown(extension, url, check);
      } else {
        checkKnown(extension, root, check);
      }
    }
  }

  static void reportKept(TypedValue extension, ProfileCheck check) {
    String url = extension.json().path("url").asText();
    warn(
        extension,
        check,
        () ->
            Canonicals.show(url)
                + " breaks the rules for it in this release; it is kept, since it was stored so");
  }

  private static void wrongUrl(TypedValue extension, ProfileCheck check, Supplier<String> text) {
    check.report().add(Severity.ERROR, null, IssueType.VALUE, extension, "url", text);
  }

  private static void warn(TypedValue extension, ProfileCheck check, Supplier<String> text) {
    check.report().add(Severity.WARNING, null, IssueType.EXTENSION, extension, null, text);
  }

  private static boolean isPartOfCrossVersion(TypedValue host) {
    TypedValue outer = host.parent();
    return host.type().equals("Extension")
        && (CrossVersionRules.covers(host.json().path("url").asText())
            || (outer != null && isPartOfCrossVersion(outer)));
  }

  private static boolean isModifier(TypedValue extension) {
    return requireNonNull(extension.property()).name().equals("modifierExtension");
  }

  private static void reportUnknown(TypedValue extension, String url, ProfileCheck check) {
    if (isModifier(extension)) {
      warn(
          extension,
          check,
          () ->
              "found the unknown modifier extension "
                  + Canonicals.show(url)
                  + "; it is kept, but what it does to the record's meaning is not known");
    } else if (url.startsWith(Definitions.TYPE_URL) && !check.sentAs().isOlderThan(Release.R4)) {
      warn(
          extension,
          check,
          () ->
              "not checked, since "
                  + Canonicals.show(url)
                  + " is none of HL7's extensions that are loaded");
    }
  }

  private static void checkKnown(TypedValue extension, ElementRule root, ProfileCheck check) {
    Profile profile = root.profile;
    if (!profile.type.equals("Extension") || root.parent != null) {
      wrongUrl(
          extension,
          check,
          () ->
              "found %s, which defines a %s; allowed: the URL of an extension"
                  .formatted(Canonicals.show(profile.url), profile.type));
      return;
    }
    if (profile.isModifier != isModifier(extension) && profile.missingBase == null) {
      check.error(
          root,
          IssueType.EXTENSION,
          extension,
          () ->
              profile.isModifier
                  ? "found a modifier in extension; allowed: in modifierExtension"
                  : "found an extension that is no modifier in modifierExtension; allowed: in extension");
    }
    if (profile.context.check(extension, root, check)) {
      check.applyProfile(root, extension);
    }
  }
}

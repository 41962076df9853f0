package dev.kindred.fhir.profile;

import com.google.re2j.PatternSyntaxException;
import dev.kindred.fhir.budget.Budget;
import dev.kindred.fhir.budget.Regex;
import dev.kindred.fhir.budget.TooCostly;
import dev.kindred.fhir.fhirpath.TypedValue;
import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.outcome.IssueType;
import java.util.List;

/** The rules on a primitive's text, and on whether it has any. */
final class TextRules {

  private TextRules() {}

  static ValueRule maxLength(int most) {
    return (value, rule, check) -> {
      if (length(value) > most) {
        check.error(
            rule,
            IssueType.TOO_LONG,
            value,
            () -> "found " + length(value) + " characters; allowed: at most " + most);
      }
    };
  }

  static ValueRule minLength(int least) {
    return (value, rule, check) -> {
      if (value.json().isValueNode() && length(value) < least) {
        check.error(
            rule,
            IssueType.VALUE,
            value,
            () -> "found " + length(value) + " characters; allowed: at least " + least);
      }
    };
  }

  private static int length(TypedValue value) {
    String text = value.json().asText();
    return text.codePointCount(0, text.length());
  }

  /** The alternatives are the URLs of the extensions that may take the value's place. */
  static ValueRule mustHaveValue(List<String> alternatives) {
    return (value, rule, check) -> {
      if (value.isPrimitive()
          && value.json().isMissingNode()
          && value
              .members()
              .path("extension")
              .valueStream()
              .noneMatch(extension -> alternatives.contains(extension.path("url").asText()))) {
        check.error(
            rule,
            IssueType.REQUIRED,
            value,
            () ->
                "found only extensions; allowed: a value"
                    + (alternatives.isEmpty()
                        ? ""
                        : ", or the extension " + MessageValues.anyOf(alternatives)));
      }
    };
  }

  static ValueRule mustLackValue() {
    return (value, rule, check) -> {
      if (value.json().isValueNode()) {
        check
            .report()
            .prohibited(
                rule,
                value,
                () -> "found " + MessageValues.of(value.json()) + "; allowed: only extensions");
      }
    };
  }

  static ValueRule regex(String source, Budget compiling, CompileProblems problems) {
    Regex pattern;
    try {
      pattern = Regex.compile(source, compiling);
    } catch (TooCostly e) {
      problems.error(IssueType.TOO_COSTLY, "the element " + e.getMessage());
      return (value, rule, check) -> {
        if (value.json().isValueNode()) {
          throw e;
        }
      };
    } catch (PatternSyntaxException e) {
      problems.cannotRun(
          "the regex " + Issue.quote(source) + " is not checked: " + e.getDescription());
      return (value, rule, check) ->
          check.notChecked(
              rule, source, value, () -> "the regex " + Issue.quote(source) + " cannot run");
    }
    return (value, rule, check) -> {
      if (value.json().isValueNode() && !pattern.matches(value.json().asText(), check.budget())) {
        check.error(
            rule,
            IssueType.VALUE,
            value,
            () ->
                "found %s; allowed: text that matches %s"
                    .formatted(MessageValues.of(value.json()), Issue.quote(source)));
      }
    };
  }
}

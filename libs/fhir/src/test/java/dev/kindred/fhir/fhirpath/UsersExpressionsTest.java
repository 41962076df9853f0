package dev.kindred.fhir.fhirpath;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.budget.Budget;
import dev.kindred.fhir.budget.TooCostly;
import dev.kindred.fhir.definitions.Definitions;
import dev.kindred.fhir.json.Json;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

@Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class UsersExpressionsTest {
  private static final Definitions R5 = Definitions.r5();
  private static final String TENFOLD = ".replace('a','aaaaaaaaaa')";
  private static final String MILLION = "'a'" + TENFOLD.repeat(6);
  private static final String MANY = "'a'" + TENFOLD.repeat(4) + ".toChars()";
  private static final String NUMBERS = MANY + ".select($index)";
  private static final ObjectNode PATIENT = patient();

  private static ObjectNode patient() {
    ObjectNode patient = Json.resource("Patient").put("birthDate", "1970-01-02");
    patient.putObject("maritalStatus").put("text", "m".repeat(500_000));
    ObjectNode name = patient.putArray("name").addObject().put("family", "de la\nCruz");
    name.putArray("given").add("Ana").add("Bea").add("Ana");
    for (int i = 0; i < 3000; i++) {
      patient.withArrayProperty("telecom").addObject().put("value", "t" + i);
    }
    return patient;
  }

  private static List<String> shown(FhirPath path, Budget budget) {
    return path.evaluate(PATIENT, budget).stream().map(one -> one.type() + one.json()).toList();
  }

  private static List<String> asUser(String expression) {
    return shown(FhirPath.compileCustom(expression, R5), Budget.ofRequest());
  }

  static Stream<String> pastABound() {
    return Stream.of(
        "'a'" + TENFOLD.repeat(9),
        MILLION + ".replace('', " + MILLION + ")",
        MILLION + ".replaceMatches('a', " + MILLION + ")",
        MILLION + ".replaceMatches('a+', '" + "$0".repeat(1000) + "')",
        MILLION + ".replaceMatches('a*b|a', 'c')",
        MILLION + ".toChars()",
        MILLION + ".split('a')",
        MILLION + ".contains(" + MILLION + ".substring(500000) + 'b')",
        MILLION + ".indexOf(" + MILLION + ".substring(500000) + 'b')",
        MILLION + ".matches('(.*a){900}b')",
        MILLION + ".replace('a','9').toDecimal()",
        MILLION + ".replace('a','9').toQuantity()",
        MANY + ".join(" + MILLION + ")",
        "'ab'" + ".encode('hex')".repeat(40),
        "'\"'" + ".escape('json')".repeat(40),
        "'a'" + ".select($this + $this)".repeat(40),
        "'a'" + ".select($this & $this)".repeat(40),
        "1" + ".select($this.combine($this))".repeat(40),
        "1.1" + ".select($this * $this)".repeat(40),
        "'1e999999999'.toDecimal() + 1",
        "1.5.round(2000000000)",
        "1.5.round(-2000000000)",
        "(1.5 'g').lowBoundary(2000000000)",
        "1.repeat(select($this + 1))",
        "'a'.repeat(select($this + 'a'))",
        "@2000-01-01.repeat(select($this + 1 day))",
        "telecom.aggregate($total.combine($total), 1)",
        "telecom.select(%resource.telecom).select(%resource.telecom)",
        "telecom.select(%resource).telecom",
        "telecom.select(%resource).descendants()",
        "telecom.select(%resource).distinct()",
        "telecom.select(%resource.maritalStatus.text).toInteger()",
        "telecom.all(%resource.maritalStatus.text.upper().exists())",
        "telecom.all(%resource.telecom.all(%resource.telecom.all(true)))",
        NUMBERS + ".union(" + NUMBERS + ")",
        NUMBERS + ".intersect(" + NUMBERS + ")",
        NUMBERS + ".exclude(" + NUMBERS + ")",
        NUMBERS + ".subsetOf(" + NUMBERS + ")",
        NUMBERS + ".repeat(select($this + 100000))",
        "(" + NUMBERS + " | 1)",
        NUMBERS + " ~ " + NUMBERS,
        NUMBERS + " contains " + NUMBERS,
        IntStream.range(0, 1500)
            .mapToObj(String::valueOf)
            .collect(Collectors.joining("|", "(", ")")),
        "'a'.matches('((a{1000}){1000}){1000}')",
        "'a'.matches('((a{1000}){1000}' + '){1000}')",
        "'a'.matches('(?!b)a')",
        "(".repeat(4000) + "1" + ")".repeat(4000),
        "name" + ".first()".repeat(100_000));
  }

  @ParameterizedTest(name = "{index}")
  @MethodSource
  void pastABound(String expression) {
    assertThatThrownBy(() -> asUser(expression)).isInstanceOf(TooCostly.class);
  }

  @Test
  void aPatternThatWouldBacktrackGetsItsAnswer() {
    assertThat(asUser("'" + "a".repeat(200) + "'.matches('(.*a){12}b')"))
        .containsExactly("booleanfalse");
  }

  @Test
  void anEmptySeparatorSplitsIntoCharacters() {
    assertThat(asUser("'ab'.split('' | 'x')")).containsExactly("string\"a\"", "string\"b\"");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "name.family.matches('la.C')",
        "name.family.matches('^Cruz')",
        "name.family.matches('')",
        "name.family.matches({})",
        "name.family.matches('(?i)CRUZ')",
        "name.given.matches('Ana')",
        "name.text.matches('a')",
        "name.text.matchesFull('a')",
        "birthDate.matches('1970')",
        "name.family.matchesFull('de.*')",
        "name.family.matchesFull('de')",
        "'é'.matches('^[\\\\u00e0-\\\\u00ff]\\\\u0041?$')",
        "name.family.replaceMatches('(\\\\w+) (?<second>\\\\w+)', '${second} \\\\$ $1')",
        "name.family.replaceMatches('a.', '')",
        "name.family.replaceMatches('x*', '-')",
        "name.family.replace(' ', '__').split('_').join('+')",
        "name.given.join()",
        "name.given.first().toChars().sort()",
        "name.given.sort(-$this)",
        "name.given.sort(length(), $this)",
        "name.given.where($this.contains('n') and $this.indexOf('a') = 2)",
        "name.given.union('Cy' | 'Bea').exclude('Ana')",
        "name.given.intersect('Ana' | 'Cy')",
        "name.given.subsetOf(name.given) and name.given.supersetOf('Cy').not()",
        "(name.given contains 'Bea') and ('a' | 'b') ~ ('B' | 'A') and 1 !~ 2",
        "(-1 | 2).count()",
        "name[0].given[1] = 'Bea'",
        "name.repeat(given | family)",
        "name.family.encode('base64').decode('base64').escape('url').unescape('url')",
        "'1.25'.toDecimal().round(1) + 2.power(10) + 1.5.lowBoundary(3)",
        "birthDate.highBoundary(6)",
        "'4 days'.toQuantity() > 3 days",
        "maritalStatus.text.toDecimal()",
        "maritalStatus.text.matches('^m+$')",
        "defineVariable('n', name.given).name.family.union(%n)",
        "telecom.where(value.endsWith('2999')).value",
        "telecom.value.isDistinct() and descendants().count() > 6000"
      })
  void withinTheBoundsItGivesWhatTheEngineAloneGives(String expression) {
    assertThat(asUser(expression))
        .isEqualTo(shown(FhirPath.compile(expression, R5), FhirPath.ampleBudget()));
  }
}

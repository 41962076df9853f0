package dev.kindred.fhir.validation;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.json.Json;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class NarrativeTest {
  private static final String OPEN = "<div xmlns='http://www.w3.org/1999/xhtml'>";

  @ParameterizedTest
  @ValueSource(
      strings = {
        "plain &amp; &#160; text",
        "<p xml:lang='nl' style='color: red'>a<br/></p><!-- note -->",
        "<table border='1'><tr><td colspan='2'>a</td></tr></table>",
        "<a href='https://h.example/a?b=javascript:'>javascript:</a>",
        "<img alt='' src='data:image/png;base64,AAAA'/>",
        "<![CDATA[a < b]]>"
      })
  void acceptsPlainFormatting(String content) {
    assertThat(Samples.VALIDATOR.validate(patient(OPEN + content + "</div>"))).isEmpty();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '~',
      textBlock =
          """
          <script>a</script>                          | txt-1: found element "script"
          <iframe src='a'/>                           | element "iframe"
          <p onclick='a()'>a</p>                      | attribute "onclick"
          <a href='javascript:a()'>a</a>              | runs no script
          <a href=' Java&#9;Script:a()'>a</a>         | runs no script
          <a href='data:text/html,a'>a</a>            | runs no script
          <a href='http://h.example/{a}'>a</a>        | allowed: a URL
          <p style='width: expression(a)'>a</p>       | runs no script
          <a xmlns:l='urn:x' l:href='a'>a</a>         | attribute "l:href"
          <a xmlns='http://www.w3.org/2000/svg'>a</a> | outside the XHTML namespace
          <![CDATA[><b>a</b>]]>                       | a CDATA section
          a<!--><b>a</b>-->                           | a comment
          a<?b c?>                                    | a processing instruction
          <p>a                                        | not well-formed
          a&nbsp;b                                    | nbsp
          <p> </p>                                    | txt-2
          """)
  void refusesContent(String content, String text) {
    assertRefused(OPEN + content + "</div>", text);
  }

  @Test
  void refusesAnythingButOneXhtmlDiv() {
    assertRefused("just text", "not well-formed");
    assertRefused("<div>a</div>", "outside the XHTML namespace");
    assertRefused("<p xmlns='http://www.w3.org/1999/xhtml'>a</p>", "root element \"p\"");
    assertRefused(OPEN + "a</div>" + OPEN + "b</div>", "not well-formed");
    assertRefused("<!DOCTYPE div [<!ENTITY a 'b'>]>" + OPEN + "&a;</div>", "a DOCTYPE");
  }

  @Test
  void boundsDepthAndPrefixes() {
    assertThat(
            Samples.VALIDATOR.validate(
                patient(OPEN + "<b>".repeat(99) + "a" + "</b>".repeat(99) + "</div>")))
        .isEmpty();
    assertRefused(
        OPEN + "<b>".repeat(100) + "a" + "</b>".repeat(100) + "</div>", "deeper than 100");
    assertRefused(
        OPEN + "<b xmlns:a='urn:x'>a</b>".repeat(1001) + "</div>", "1000 namespace prefixes");
  }

  private static void assertRefused(String div, String text) {
    Samples.assertFault(patient(div), "Patient.text.div", "invariant", text);
  }

  private static ObjectNode patient(String div) {
    ObjectNode patient = Json.resource("Patient");
    patient.putObject("text").put("status", "generated").put("div", div);
    return patient;
  }
}

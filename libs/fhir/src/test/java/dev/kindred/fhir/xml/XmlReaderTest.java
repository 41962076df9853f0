package dev.kindred.fhir.xml;

import static dev.kindred.fhir.xml.Documents.errors;
import static dev.kindred.fhir.xml.Documents.json;
import static dev.kindred.fhir.xml.Documents.patient;
import static dev.kindred.fhir.xml.Documents.read;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.kindred.fhir.json.Json;
import dev.kindred.fhir.json.JsonReader;
import dev.kindred.fhir.outcome.Refusal;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class XmlReaderTest {
  private static final String XHTML = "xmlns='http://www.w3.org/1999/xhtml'";

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          <gender value='male'/><active value='true'/> | Patient.active | active before gender
          <birthDate value='2000'/><active value='true'/><gender value='male'/> | Patient.active | active before birthDate
          <name><text value='a'/></name><gender value='male'/><name><text value='b'/></name> | Patient.name[1] | name before gender
          <gendre value='male'><x/></gendre> | Patient.gendre | did you mean "gender"?
          <_gender value='male'/> | Patient | unknown element "_gender"
          <resourceType value='List'/> | Patient | unknown element "resourceType"
          <link><other><display value='a'/></other><typ value='refer'/></link> | Patient.link[0].typ | did you mean "type"?
          <gender valeu='male'/> | Patient.gender | "valeu"; allowed: value, id
          <gender xml:lang='en' value='male'/> | Patient.gender | "xml:lang"
          <name family='a'/> | Patient.name[0] | family as a child element
          <name value='a'><text value='a'/></name> | Patient.name[0] | "value"; allowed: id
          <extension><url value='urn:a'/><valueCode value='a'/></extension> | Patient.extension[0].url | url as an attribute
          <gender xmlns='urn:other' value='male'/> | Patient.gender | the namespace "urn:other"
          <gender xmlns='' value='male'/> | Patient.gender | no namespace
          <gender>male</gender> | Patient.gender | the text "male"
          <gender><![CDATA[male]]></gender> | Patient.gender | the text "male"
          <gender value='male'/><gender value='other'/> | Patient.gender | a second gender
          <deceasedBoolean value='true'/><deceasedDateTime value='2000'/> | Patient.deceased | found both
          <gender/> | Patient.gender | an empty element
          <gender id='a'/> | Patient.gender | only an id
          <gender value=''/> | Patient.gender | found ""
          <name> <!-- none --> </name> | Patient.name[0] | an empty element
          <name><given value='a'/><given/></name> | Patient.name[0].given[1] | an empty element
          <active value='True'/> | Patient.active | true or false
          <active value='1'/> | Patient.active | true or false
          <multipleBirthInteger value='02'/> | Patient.multipleBirth.ofType(integer) | a whole number
          <multipleBirthInteger value='2147483648'/> | Patient.multipleBirth.ofType(integer) | a whole number
          <extension url='urn:a'><valueDecimal value='1,5'/></extension> | Patient.extension[0].value.ofType(decimal) | "1,5"
          <extension url='urn:a'><valueDecimal value='1e9999'/></extension> | Patient.extension[0].value.ofType(decimal) | exponent
          <contained/> | Patient.contained[0] | one resource
          <contained><Patiend/></contained> | Patient.contained[0] | did you mean "Patient"?
          <text><status value='generated'/><div>a</div></text> | Patient.text.div | 1999/xhtml
          """)
  void oneFaultIsOneIssue(String content, String expression, String text) {
    assertThat(errors(patient(content)))
        .singleElement()
        .satisfies(
            issue -> {
              assertThat(issue.expression()).isEqualTo(expression);
              assertThat(issue.text()).contains(text);
            });
  }

  @Test
  void faultsOfFormatAndContentComeTogetherWithTheirPlaces() {
    String xml =
        patient(
            "\n <!-- <é> --><active value='yes'/>\r\n  <gender value='boy'/>\n  <age value='3'/>");
    assertThat(errors(xml))
        .extracting(issue -> issue.text().split(": ", 2)[0])
        .containsExactly(
            "Patient.active (line 2, column 14)",
            "Patient.age (line 4, column 3)",
            "Patient.gender");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          <Patient/> | no namespace
          <Person2 xmlns='http://hl7.org/fhir'/> | the name of a resource type
          <f:Patient/> | no namespace is declared for the prefix in f:Patient
          <Patient xmlns='http://hl7.org/fhir'><id value='a' value='b'/></Patient> | the attribute value is given twice
          <Patient xmlns='http://hl7.org/fhir'><id value='a'></Patient> | Malformed XML at line 1, column
          <Patient xmlns='http://hl7.org/fhir'/><Patient/> | Malformed XML
          <Patient xmlns='http://hl7.org/fhir'><id value='&nbsp;'/></Patient> | nbsp
          <Patient xmlns='http://hl7.org/fhir'><id value='&#1;'/></Patient> | Malformed XML
          <?xml version='1.1'?><Patient xmlns='http://hl7.org/fhir'/> | XML 1.0
          ` <?xml version='1.0'?><Patient xmlns='http://hl7.org/fhir'/>` | before the XML declaration
          <!-- only this --> | Malformed XML
          `` | The body is empty
          """)
  void whatIsNoResourceIsRefused(String xml, String text) {
    assertThat(errors(xml))
        .singleElement()
        .satisfies(issue -> assertThat(issue.text()).contains(text));
  }

  @Test
  void aDoctypeIsRefusedAndNeverResolved(@TempDir Path folder) throws IOException {
    Path file = Files.writeString(folder.resolve("entity.xml"), "<id value='inside'/>");
    for (String doctype :
        List.of(
            "",
            "SYSTEM '" + file.toUri() + "'",
            "[<!ENTITY e SYSTEM '" + file.toUri() + "'>]",
            "[<!ENTITY e 'a'>]")) {
      assertThat(errors("<!DOCTYPE Patient " + doctype + ">" + patient("&e;")))
          .singleElement()
          .satisfies(
              issue ->
                  assertThat(issue.text())
                      .contains("line 1, column 1", "DOCTYPE")
                      .doesNotContain("inside"));
    }
  }

  @Test
  void whatCarriesNoDataIsIgnored() {
    assertThat(
            read(
                """
                <?xml version="1.0" standalone="yes"?><?style a="<b>"?><!-- <!DOCTYPE a> -->
                <f:Patient xmlns:f="http://hl7.org/fhir" xmlns:s="http://www.w3.org/2001/XMLSchema-instance"
                    s:schemaLocation="http://hl7.org/fhir patient.xsd">
                  <f:name><?a?><f:given value="a>b"></f:given><f:given id="g" value=" c "/><![CDATA[ ]]></f:name>
                  <f:multipleBirthInteger value="+2"/>
                </f:Patient><!-- end -->
                """))
        .isEqualTo(
            json(
                "{'resourceType':'Patient','name':[{'given':['a>b',' c '],'_given':[null,{'id':'g'}]}],'multipleBirthInteger':2}"));
  }

  @Test
  void aNarrativeThatLeansOnOuterNamespacesIsMadeToStandAlone() {
    String xml =
        "<Patient xmlns='http://hl7.org/fhir' xmlns:h='http://www.w3.org/1999/xhtml'><text><status value='generated'/>"
            + "<h:div xml:lang='en'><h:p title='a&#10;\"'>1 &lt; 2<h:br/></h:p></h:div></text></Patient>";
    assertThat(read(xml).at("/text/div").asText())
        .isEqualTo(
            "<div xmlns=\"http://www.w3.org/1999/xhtml\" xml:lang=\"en\"><p title=\"a&#10;&quot;\">1 &lt; 2<br/></p></div>");
  }

  @Test
  void theLineEndsOfAFileDoNotChangeItsNarrative() {
    String xml = patient("\n<text><status value='generated'/><div " + XHTML + ">a\nb</div></text>");
    assertThat(read(xml.replace("\n", "\r\n"))).isEqualTo(read(xml));
  }

  @Test
  void nestingHasTheSameLimitAsInJson() {
    String open = "<extension url='urn:a'>";
    String value = "<valueCoding><code value='a'/></valueCoding>";
    String deepest = patient(open.repeat(49) + value + "</extension>".repeat(49));
    assertThat(JsonReader.read(Json.bytes(read(deepest)))).isEqualTo(read(deepest));

    for (String deeper :
        List.of(
            deepest.replace("<code ", "<code id='a' "),
            patient(open.repeat(50) + "</extension>".repeat(50)),
            patient("<a>".repeat(100_000)))) {
      assertThatThrownBy(() -> read(deeper))
          .isInstanceOfSatisfying(
              Refusal.class,
              refusal -> assertThat(refusal.issues().get(0).text()).contains("deeper than 100"));
    }
  }

  @Test
  void valuesHaveTheSameLimitAsInJson() {
    // The resource, its type, the two arrays and the name are five values.
    String full = "<given value='a'/>".repeat(JsonReader.MAX_VALUES - 5);
    assertThat(read(patient("<name>" + full + "</name>")).at("/name/0/given").size())
        .isEqualTo(JsonReader.MAX_VALUES - 5);
    assertThatThrownBy(() -> read(patient("<name>" + full + "<given value='a'/></name>")))
        .isInstanceOfSatisfying(
            Refusal.class, refusal -> assertThat(refusal.status()).isEqualTo(413));
  }

  @Test
  void endlessFaultsAndNamespacesAreCutShort() {
    assertThat(errors(patient("<a/>".repeat(5000)))).hasSize(101);
    String prefixes =
        IntStream.range(0, 2000)
            .mapToObj(i -> " xmlns:p" + i + "='urn:a'")
            .collect(Collectors.joining());
    assertThat(errors(patient("<name" + prefixes + "/>")).get(0).text()).contains("passes a limit");
  }

  @Test
  void damagedTextIsReadOrRefusedButNeverCrashes() {
    String whole =
        Documents.write(
            json(
                "{'resourceType':'Patient','text':{'status':'generated','div':'<div xmlns=\\'http://www.w3.org/1999/xhtml\\'>a<!--b--><br/></div>'},"
                    + "'contained':[{'resourceType':'Organization','id':'o','name':'o'}],'managingOrganization':{'reference':'#o'},'active':true,'name':[{'given':['a'],'_given':[{'id':'g'}]}]}"),
            true);
    List<String> pieces =
        List.of(
            "",
            "<",
            ">",
            "\"",
            "'",
            "/",
            "&",
            "<!",
            "<?",
            "-->",
            "]]>",
            "<![CDATA[",
            ":",
            "\r",
            "é",
            "<a>",
            "<id/>");
    Random random = new Random(13);
    int refused = 0;
    for (int i = 0; i < 3000; i++) {
      int at = random.nextInt(whole.length());
      int end =
          random.nextInt(10) == 0
              ? whole.length()
              : Math.min(whole.length(), at + random.nextInt(4));
      refused +=
          errors(
                      whole.substring(0, at)
                          + pieces.get(random.nextInt(pieces.size()))
                          + whole.substring(end))
                  .isEmpty()
              ? 0
              : 1;
    }
    assertThat(refused).isBetween(2000, 2999);
  }
}

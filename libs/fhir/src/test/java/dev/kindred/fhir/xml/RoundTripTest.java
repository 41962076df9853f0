package dev.kindred.fhir.xml;

import static dev.kindred.fhir.xml.Documents.json;
import static dev.kindred.fhir.xml.Documents.read;
import static dev.kindred.fhir.xml.Documents.write;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.BooleanNode;
import com.fasterxml.jackson.databind.node.NullNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.kindred.fhir.definitions.Definitions;
import dev.kindred.fhir.definitions.Element;
import dev.kindred.fhir.definitions.Property;
import dev.kindred.fhir.definitions.Structure;
import dev.kindred.fhir.json.ExactNumber;
import dev.kindred.fhir.json.Json;
import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.record.StoredType;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class RoundTripTest {
  private static final Definitions R5 = Definitions.r5();
  private static final List<String> PIECES =
      List.of(
          "a", " ", "  ", "\n", "\r", "\r\n", "\t", "<", ">", "&", "&amp;", "\"", "'", "]]>", "é",
          "\u0085", "\u2028", "家", "😀", "𠮷", "\\");
  private static final List<String> XHTML =
      List.of(
          "a",
          "\n",
          "\r\n",
          "😀",
          "&#160;",
          "&quot;",
          "\"",
          ">",
          "<br />",
          "<b></b>",
          "<!-- </div> -->",
          "<![CDATA[<&]]>",
          "<div  title='a>\"'\n>b</div >");

  private final Random random = new Random(13);

  @Test
  void anyResourceComesBackTheSame() {
    for (int i = 0; i < 1500; i++) {
      ObjectNode resource = resource(0);
      String xml = write(resource, i % 2 == 0);
      assertThat(XmlReader.read(xml.getBytes(UTF_8), R5))
          .as("case %d of seed 13: %s", i, xml)
          .isEqualTo(new ParsedResource(resource, List.of()));
    }
  }

  @Test
  void hl7sSearchParametersComeBackTheSame() {
    assertThat(
            Stream.concat(StoredType.names().stream(), Stream.of("Resource"))
                .flatMap(type -> R5.searchParameters(type).stream()))
        .isNotEmpty()
        .allSatisfy(parameter -> assertThat(read(write(parameter, false))).isEqualTo(parameter));
  }

  @Test
  void aLongValueComesBackTheSame() {
    ObjectNode patient = Json.resource("Patient");
    patient
        .putArray("name")
        .addObject()
        .put("text", text(PIECES, 100_000))
        .put("family", "a" + "😀".repeat(50_000));
    assertThat(read(write(patient, false)).equals(patient)).isTrue();
  }

  @Test
  void elementsAreWrittenInTheOrderOfTheirDefinition() {
    JsonNode patient =
        json(
            "{'name':[{'_given':[{'extension':[{'valueDecimal':1.50,'url':'urn:a'}]},null],'given':[null,'b\\n'],'id':'n'}],'active':true,'id':'1','resourceType':'Patient'}");
    assertThat(write(patient, false).replace('"', '\''))
        .isEqualTo(
            "<?xml version='1.0' encoding='UTF-8'?><Patient xmlns='http://hl7.org/fhir'><id value='1'/><active value='true'/>"
                + "<name id='n'><given><extension url='urn:a'><valueDecimal value='1.50'/></extension></given><given value='b&#10;'/></name></Patient>");
  }

  @Test
  void anUnknownMemberIsNeverLeftOutInSilence() {
    assertThatThrownBy(() -> write(json("{'resourceType':'Patient','age':3}"), false))
        .isInstanceOf(IllegalArgumentException.class);
  }

  @Test
  void whatSurroundsADivIsLeftOut() {
    String div = "<div xmlns=\"http://www.w3.org/1999/xhtml\">a</div>";
    ObjectNode patient = withDiv("<?xml version=\"1.0\"?>\n<!-- <a> -->" + div + "<!-- <b> -->\n");
    assertThat(Documents.VALIDATOR.validate(patient)).isEmpty();
    assertThat(read(write(patient, false))).isEqualTo(withDiv(div));
  }

  @Test
  void whatXmlCannotCarryIsNotValidAsJson() {
    String div = "<div xmlns=\"http://www.w3.org/1999/xhtml\">a%s</div>";
    ObjectNode withSibling = withDiv(div);
    withSibling.withObjectProperty("text").putObject("_div").put("id", "a");
    assertThat(
            List.of(
                withSibling,
                withDiv("<?xml version=\"1.1\"?>" + div.replace("%s", "&#1;")),
                withDiv(div.replace("%s", "&#xFFFF;")),
                json("{'resourceType':'Patient','name':[{'text':'\\uFFFF'}]}"),
                json("{'resourceType':'Patient','name':[{'id':'\\u0001','text':'a'}]}"),
                json("{'resourceType':'Patient','name':[{'id':'a','_id':{'id':'b'},'text':'a'}]}")))
        .allSatisfy(
            resource ->
                assertThat(Documents.VALIDATOR.validate((ObjectNode) resource))
                    .anyMatch(Issue::isError));
  }

  private static ObjectNode withDiv(String div) {
    ObjectNode patient = Json.resource("Patient");
    patient.putObject("text").put("status", "generated").put("div", div);
    return patient;
  }

  private ObjectNode resource(int depth) {
    String type =
        pick(
            random.nextBoolean()
                ? R5.resourceTypes()
                : List.of(
                    "FamilyMemberHistory",
                    "List",
                    "Patient",
                    "RelatedPerson",
                    "Bundle",
                    "Parameters"));
    return object(R5.structure(type), depth).put("resourceType", type);
  }

  /** Has the shape of its type, with its members in any order. */
  private ObjectNode object(Structure structure, int depth) {
    ObjectNode object = Json.object();
    List<Element> elements = new ArrayList<>(structure.elements());
    Collections.shuffle(elements, random);
    for (Element element :
        elements.subList(0, Math.min(elements.size(), Math.max(1, 6 - 2 * depth)))) {
      Property property = pick(structure.properties(element.name()));
      if (depth < 5) {
        add(object, property, depth + 1);
      }
    }
    return object.isEmpty() ? object.put("id", "a") : object;
  }

  private void add(ObjectNode object, Property property, int depth) {
    ArrayNode values = Json.array();
    ArrayNode siblings = Json.array();
    for (int i = property.element().repeats() ? random.nextInt(3) : 0; i >= 0; i--) {
      boolean extended = property.allowsSibling() && random.nextInt(3) == 0;
      siblings.add(extended ? object(property.content(), depth) : NullNode.instance);
      values.add(extended && random.nextBoolean() ? NullNode.instance : value(property, depth));
    }
    if (property.element().repeats() || !values.get(0).isNull()) {
      object.set(property.name(), property.element().repeats() ? values : values.get(0));
    }
    if (siblings.valueStream().anyMatch(JsonNode::isObject)) {
      object.set(property.siblingName(), property.element().repeats() ? siblings : siblings.get(0));
    }
  }

  private JsonNode value(Property property, int depth) {
    return switch (property.type().code()) {
      case "Resource" -> resource(depth);
      case "boolean" -> BooleanNode.valueOf(random.nextBoolean());
      case "decimal" ->
          new ExactNumber(
              pick(List.of("42.50", "-0.0", "1.2E+2", "1e-7", "100", "0.10000000000000001")));
      case "integer", "positiveInt", "unsignedInt" ->
          new ExactNumber(Integer.toString(random.nextInt()));
      case "xhtml" ->
          TextNode.valueOf(
              "<div xmlns='http://www.w3.org/1999/xhtml'>" + text(XHTML, 8) + "</div>");
      default ->
          property.type().isPrimitive()
              ? TextNode.valueOf(text(PIECES, 1 + random.nextInt(6)))
              : object(property.content(), depth);
    };
  }

  private String text(List<String> pieces, int count) {
    return Stream.generate(() -> pick(pieces)).limit(count).collect(Collectors.joining());
  }

  private <T> T pick(List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }
}

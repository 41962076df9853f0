package dev.kindred.fhir.terminology;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kindred.fhir.json.JsonReader;
import dev.kindred.fhir.outcome.Refusal;
import java.net.URLDecoder;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** A few small code systems, and value sets over them. Single quotes stand for double ones. */
final class Vocabulary {
  private static final List<String> FIXED =
      List.of(
          """
          {'resourceType':'CodeSystem','url':'urn:kin','version':'1','language':'en','content':'complete','caseSensitive':true,
           'property':[{'code':'up','uri':'http://hl7.org/fhir/concept-properties#parent'},{'code':'side'},{'code':'unused'}],
           'concept':[
             {'code':'kin','display':'Relative','property':[{'code':'notSelectable','valueBoolean':true}],'concept':[
               {'code':'parent','display':'Parent','property':[{'code':'child','valueCode':'father'}],'concept':[
                 {'code':'mother','display':'Mother','property':[{'code':'side','valueString':'maternal'}],
                  'designation':[{'language':'fr','value':'Mère'},{'language':'de-AT','value':'Mama'},{'language':'de','value':'Mutter'}]}]}]},
             {'code':'father','display':'Father','property':[{'code':'side','valueString':'paternal'}]},
             {'code':'aunt','display':'Aunt','property':[{'code':'up','valueCode':'kin'},{'code':'status','valueCode':'retired'}]},
             {'code':'friend','display':'Good friend'}]}
          """,
          "{'resourceType':'CodeSystem','url':'urn:kin','version':'0','content':'complete','concept':[{'code':'old'}]}",
          "{'resourceType':'CodeSystem','url':'urn:caseless','content':'complete','caseSensitive':false,'concept':[{'code':'Ab'},{'code':'mother'}]}",
          "{'resourceType':'CodeSystem','url':'urn:fragment','content':'fragment','concept':[{'code':'a'}]}",
          "{'resourceType':'CodeSystem','url':'urn:hollow','content':'not-present'}",
          """
          {'resourceType':'CodeSystem','url':'urn:ring','content':'complete','concept':[
            {'code':'a','property':[{'code':'parent','valueCode':'b'}]},{'code':'b','property':[{'code':'parent','valueCode':'a'}]}]}
          """,
          valueSet(
              "urn:all",
              "'version':'2','status':'active','compose':{'include':[{'system':'urn:kin'}]}"),
          valueSet(
              "urn:parents",
              "'compose':{'include':[{'system':'urn:kin','concept':[{'code':'mother','display':'Mum'},{'code':'father'}]}]}"),
          valueSet(
              "urn:mixed",
              "'compose':{'include':[{'valueSet':['urn:parents']},{'system':'urn:caseless'},{'system':'urn:absent'}]}"),
          valueSet("urn:pinned", "'compose':{'include':[{'system':'urn:kin','version':'0'}]}"),
          valueSet("urn:languages", "'compose':{'include':[{'system':'urn:ietf:bcp:47'}]}"),
          valueSet(
              "urn:ping",
              "'compose':{'include':[{'valueSet':['urn:pong']},{'valueSet':['urn:parents']}]}"),
          valueSet("urn:pong", "'compose':{'include':[{'valueSet':['urn:ping']}]}"));

  private Vocabulary() {}

  static String valueSet(String url, String members) {
    return "{'resourceType':'ValueSet','url':'" + url + "'," + members + "}";
  }

  static JsonNode json(String text) {
    return JsonReader.read(text.replace('\'', '"'));
  }

  static Terminology with(List<String> more) {
    Map<String, JsonNode> byCanonical = new HashMap<>();
    Stream.concat(FIXED.stream(), more.stream())
        .map(Vocabulary::json)
        .forEach(
            resource -> {
              String url = resource.path("url").asText();
              byCanonical.putIfAbsent(url, resource);
              byCanonical.put(url + "|" + resource.path("version").asText(), resource);
            });
    return new Terminology(canonical -> Optional.ofNullable(byCanonical.get(canonical)));
  }

  static ValueSet compile(String members) {
    return with(List.of()).compile(json(valueSet("urn:tested", members)));
  }

  static ValueSetRequest get(String query) {
    return new ValueSetRequest(with(List.of()), true, parameters(query), null, null);
  }

  static List<Map.Entry<String, String>> parameters(String query) {
    return Stream.of(query.split("&", -1))
        .filter(pair -> !pair.isEmpty())
        .map(pair -> pair.split("=", 2))
        .map(pair -> Map.entry(pair[0], URLDecoder.decode(pair[1], UTF_8)))
        .toList();
  }

  static ValueSetRequest post(String parameters) {
    return new ValueSetRequest(
        with(List.of()),
        true,
        List.of(),
        json("{'resourceType':'Parameters','parameter':[" + parameters + "]}"),
        null);
  }

  static void assertRefused(Runnable call, int status, String text) {
    assertThatThrownBy(call::run)
        .isInstanceOfSatisfying(
            Refusal.class,
            refusal -> {
              assertThat(refusal.issues().get(0).text()).contains(text);
              assertThat(refusal.status()).isEqualTo(status);
            });
  }
}

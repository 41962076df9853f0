package dev.kindred.fmh.userdefinitions;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.api.subset.Subsetted;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.json.JsonReader;
import org.junit.jupiter.api.Test;

class ReleaseViewTest {
  private static ObjectNode profile(String element) {
    String json =
        "{'resourceType':'StructureDefinition','url':'urn:example:p','_url':{'id':'u'},"
            + "'contained':[{'resourceType':'ValueSet','id':'v','status':'draft'}],"
            + "'differential':{'element':[{'path':'Patient',%s}]}}".formatted(element);
    return JsonReader.readTrusted(json.replace('\'', '"').getBytes(UTF_8));
  }

  @Test
  void whatBothReleasesHaveIsUnchanged() {
    ObjectNode both = profile("'alias':[null,'b'],'_alias':[{'id':'a'},null],'fixedCode':'x'");

    assertThat(ReleaseView.of(both, Release.R5)).isEqualTo(both);
    assertThat(ReleaseView.of(both, Release.R4)).isEqualTo(both);
  }

  @Test
  void whatTheReleaseLacksIsLeftOutWithWhatItEmpties() {
    ObjectNode r4 = profile("'constraint':[{'key':'a-1','xpath':'f:name'},{'xpath':'f:id'}]");

    ObjectNode shown = ReleaseView.of(r4, Release.R5);

    assertThat(Subsetted.isOn(shown)).isTrue();
    assertThat(shown.<ObjectNode>without("meta"))
        .isEqualTo(profile("'constraint':[{'key':'a-1'}]"));
    assertThat(r4.findValues("xpath")).hasSize(2);
  }
}

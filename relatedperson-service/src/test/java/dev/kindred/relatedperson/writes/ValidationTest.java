package dev.kindred.relatedperson.writes;

import dev.kindred.testing.Faults;
import dev.kindred.testing.FhirClient;
import dev.kindred.testing.UnderTest;
import io.quarkus.test.junit.QuarkusTest;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Every write is checked against the R5 definitions. */
@QuarkusTest
class ValidationTest {

  private final FhirClient fhir = UnderTest.fhir();

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      quoteCharacter = '`',
      textBlock =
          """
          RelatedPerson;                   dom-3;        'contained':[{'resourceType':'Patient','id':'p'}]
          RelatedPerson;                   dom-4;        'patient':{'reference':'#p'},'contained':[{'resourceType':'Patient','id':'p','meta':{'versionId':'1'}}]
          RelatedPerson.birthDate;         2015-02-30;   'birthDate':'2015-02-30'
          RelatedPerson.active;            boolean;      'active':'true'
          RelatedPerson.name[0].use;       official;     'name':[{'use':'stage','text':'a'}]
          Patient.birthDate;               date;         'birthDate':'2015-02-03T10:00:00Z'
          Patient.gender;                  female;       'gender':'F'
          Patient.text;                    script;       'text':{'status':'generated','div':'<div XHTML>a<script>b()</script></div>'}
          Patient.text;                    onclick;      'text':{'status':'generated','div':'<div XHTML><p onclick=\\'b()\\'>a</p></div>'}
          """)
  void aFaultIsNamedWithItsPath(String path, String mention, String properties) {
    Faults.assertNamed(fhir, path, mention, properties);
  }
}

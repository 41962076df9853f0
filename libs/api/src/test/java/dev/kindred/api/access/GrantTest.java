package dev.kindred.api.access;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.kindred.fhir.json.JsonReader;
import dev.kindred.fhir.record.StoredType;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class GrantTest {
  private static final RequiredScope READ_LIST = RequiredScope.of(StoredType.LIST, Permission.READ);

  private static Grant grant(String claims) {
    byte[] json = ("{" + claims.replace('\'', '"') + "}").getBytes(UTF_8);
    return Grant.of("token", JsonReader.readTrusted(json), "patient");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "user/List.", "user/List", "user/list.r", "User/List.r", "user/List.sr", "user/List.rr",
        "user/List.r?a=b", "admin/*.*", "xuser/*.*", "user/*.*x", "*", ""
      })
  void aMalformedScopeGrantsNothing(String scope) {
    assertThat(grant("'scope':'" + scope + "'").allows(RequiredScope.ANY_SCOPE)).isFalse();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"'scope':'a  user/List.r'", "'scope':['a','user/*.read']", "'scp':['user/*.*']"})
  void scopesComeAsTextOrAsAnArray(String claim) {
    assertThat(grant(claim).allows(READ_LIST)).isTrue();
  }

  @ParameterizedTest
  @ValueSource(strings = {"null", "''", "' '", "['1']", "{}", "true"})
  void aPatientScopeNeedsOnePatient(String patient) {
    assertThat(grant("'scope':'patient/*.*','patient':" + patient).allows(READ_LIST)).isFalse();
  }

  @Test
  void onlyANeedThatNoWiderScopeMeetsConfines() {
    Grant grant = grant("'scope':'patient/*.* user/List.r','patient':7");

    assertThat(grant.patient()).contains("7");
    assertThat(grant.confines(List.of(READ_LIST))).isFalse();
    assertThat(
            grant.confines(
                List.of(READ_LIST, RequiredScope.of(StoredType.PATIENT, Permission.READ))))
        .isTrue();
  }
}

package dev.kindred.api.rest;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AcceptHeaderTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          image/svg+xml                                                       | true
          Image/SVG+XML; charset=utf-8                                        | true
          image/svg+xml, application/json                                     | true
          image/svg+xml, */*                                                  | true
          image/svg+xml;q=0.5, text/html                                      | true
          application/json;q=0.1, image/svg+xml                               | true
          image/svg+xml;q=0, application/json                                 | false
          image/svg+xml;q=0.5, application/fhir+json                          | false
          image/svg+xml;q=0                                                   | false
          application/json, image/svg+xml                                     | false
          */*                                                                 | false
          text/html,application/xml;q=0.9,image/avif,image/webp,*/*;q=0.8     | false
          image/avif,image/webp,image/apng,image/svg+xml,image/*,*/*;q=0.8    | false
                                                                              | false
          """)
  void weightsChooseBetweenThePictureAndJson(String accept, boolean picture) {
    assertThat(AcceptHeader.of(accept).prefersToJson("image/svg+xml")).isEqualTo(picture);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          gzip                | true
          br, GZIP ; q=0.001  | true
          gzip;q=0            | false
          gzip;q=0.000, br    | false
          x-gzip, *           | false
                              | false
          """)
  void codingCountsIfItIsNamedWithAWeight(String header, boolean gzip) {
    assertThat(AcceptHeader.of(header).names("gzip"::equals)).isEqualTo(gzip);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          text/plain                            | PEDIGREE    | true
          image/*                               | FAMILY_TREE | true
          image/svg+xml;q=0, application/json   | PEDIGREE    | false
          application/fhir+ndjson               | PEDIGREE    | false
          application/fhir+ndjson               | IMPORT      | true
          application/fhir+ndjson;q=0           | IMPORT      | false
          text/plain                            | READ        | false
          """)
  void onlySomeInteractionsGiveFiles(String accept, Interaction interaction, boolean file) {
    assertThat(AcceptHeader.asksForFile(accept, interaction)).isEqualTo(file);
  }
}

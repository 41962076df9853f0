package dev.kindred.benchmarks.workload;

/**
 * One request of a row.
 *
 * @param key what must follow the row's key prefix in the reply
 * @param marks how often the row's mark must be in the reply
 */
public record ScenarioRequest(String method, String path, String body, String key, int marks) {
  /** Stands in a body where each sending puts a new number. requests.lua knows it too. */
  static final String SERIAL = "##########";

  /** As requests.lua reads it. */
  String line() {
    return String.join("\t", method, path, key, "" + marks, body);
  }
}

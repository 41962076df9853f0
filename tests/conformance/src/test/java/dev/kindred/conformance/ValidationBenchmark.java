package dev.kindred.conformance;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.fhir.definitions.Release;
import dev.kindred.fhir.json.Json;
import dev.kindred.fhir.json.JsonReader;
import dev.kindred.fhir.outcome.Issue;
import dev.kindred.fhir.outcome.Severity;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

/** The time from a record's JSON text to its issues. See docs/develop/conformance.md. */
@State(Scope.Benchmark)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.MICROSECONDS)
@Fork(
    value = 1,
    jvmArgs = {"-Xmx3g", "-XX:+UseSerialGC"})
@Measurement(iterations = 5, time = 2)
public class ValidationBenchmark {
  @Param({"r4-smart-bear", "r4-koppeltaal", "r5-elga", "r5-base-history"})
  public String sample;

  private Release release;
  private String text;

  @Setup
  public void read() {
    Case valid = Case.valid(sample);
    release = valid.release();
    text = Json.text(valid.json());
  }

  @Benchmark
  @Warmup(iterations = 5, time = 2)
  public List<Issue> kindred() {
    ObjectNode record = (ObjectNode) JsonReader.read(text);
    return Case.KINDRED.check(record, release, List.of()).issues(Severity.WARNING);
  }

  /** It loads its definitions in the first iteration, and takes longer to reach full speed. */
  @Benchmark
  @Warmup(iterations = 6, time = 10)
  public List<String> hl7() {
    return Hl7Validator.of(release).errors(text);
  }
}

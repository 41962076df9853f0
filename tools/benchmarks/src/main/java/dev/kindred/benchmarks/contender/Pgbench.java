package dev.kindred.benchmarks.contender;

import com.fasterxml.jackson.databind.ObjectMapper;
import dev.kindred.benchmarks.harness.CommandLine;
import dev.kindred.benchmarks.harness.Connection;
import dev.kindred.benchmarks.harness.ExternalCommand;
import dev.kindred.benchmarks.workload.Scenario;
import dev.kindred.benchmarks.workload.ScenarioRequest;
import dev.kindred.benchmarks.workload.ScenarioRequests;
import dev.kindred.benchmarks.workload.SyntheticFamilies;
import dev.kindred.benchmarks.workload.Wrk;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * pgbench on Kindred's own SQL. The statements are taken from PostgreSQL's log of one real request,
 * so they follow the code.
 */
public final class Pgbench {
  private static final String PREFIX = "@@";
  private static final String SESSION =
      "search_path=fmh enable_seqscan=off jit=off max_parallel_workers_per_gather=0";
  private static final Pattern EXECUTED =
      Pattern.compile(
          "(?s)@@LOG:  execute [^:]*: ((?:(?!\n@@).)*+)\n@@DETAIL:  parameters: ([^\n]*)");
  private static final Pattern PARAMETER = Pattern.compile("\\$\\d+ = (?:NULL|'((?:[^']|'')*+)')");

  private final ContenderDatabase database;
  private final Map<Scenario, Path> scripts = new EnumMap<>(Scenario.class);

  /** Runs the contender's product for the sample requests, and stops it again. */
  public Pgbench(Contender contender, Path folder) throws IOException, InterruptedException {
    database = contender.database();
    Files.createDirectories(folder);
    contender.awake(
        () -> {
          database.restartWith(
              "log_statement=all",
              "log_parameter_max_length=-1",
              "log_error_verbosity=default",
              "log_line_prefix=" + PREFIX);
          return true;
        });
    contender.restart();
    contender.awake(
        () -> {
          for (Scenario row : List.of(Scenario.READ, Scenario.PATIENT, Scenario.CREATE)) {
            Path file = folder.resolve(CommandLine.word(row) + ".sql");
            scripts.put(row, Files.writeString(file, script(contender, row)));
          }
          contender.stop();
          database.restartWith();
          return true;
        });
  }

  private String script(Contender contender, Scenario row) throws IOException {
    SyntheticFamilies families = contender.families();
    boolean writes = row == Scenario.CREATE;
    int family = writes ? families.firstWritten() : 1;
    ScenarioRequest request =
        switch (row) {
          case READ -> ScenarioRequests.read(family, 0);
          case PATIENT -> ScenarioRequests.byPatient(families, family);
          default -> ScenarioRequests.create(family, 0, "");
        };
    int before = Files.readString(database.log()).length();
    Map<String, String> varying = new LinkedHashMap<>();
    try (Connection connection = contender.connect()) {
      String reply = row.exchange(connection, request);
      if (writes) {
        varying.put(new ObjectMapper().readTree(reply).path("id").asText(), "' || :serial || E'");
      }
    }
    varying.put(SyntheticFamilies.id(family, 0), "fam' || :family || '-' || :relative || E'");
    varying.put(SyntheticFamilies.patientId(family), "fam' || :family || E'");

    List<String> statements = new ArrayList<>();
    Matcher executed = EXECUTED.matcher(Files.readString(database.log()).substring(before));
    while (executed.find()) {
      if (executed.group(2).contains(SyntheticFamilies.patientId(family))) {
        statements.add(filledIn(executed.group(1), executed.group(2), varying));
      }
    }
    String sql = String.join(";\n", statements);
    String sample = sql.replace(":family", "" + (family + 1)).replaceAll(":relative|:serial", "1");
    if (statements.isEmpty() || inSession(sample).isEmpty()) {
      throw new IOException(
          "found no SQL for " + row.label() + " that returns a row; see " + database.log());
    }
    return """
        \\set family random(%s, %s)
        \\set relative random(0, %s)
        \\set serial random(1000000000000000000, 9000000000000000000)
        %s;
        """
        .formatted(
            writes ? family : 0,
            (writes ? families.count() : families.firstWritten()) - 1,
            SyntheticFamilies.MIN_RELATIVES - 1,
            sql);
  }

  /** The statement with its values in place, and pgbench's variables in those. */
  private String filledIn(String sql, String parameters, Map<String, String> varying)
      throws IOException {
    List<String> types =
        inSession(
            "prepare sample as " + sql,
            "select unnest(parameter_types)::text from pg_prepared_statements where name = 'sample'");
    List<String> values = new ArrayList<>();
    for (Matcher parameter = PARAMETER.matcher(parameters); parameter.find(); ) {
      String value = "null";
      if (parameter.group(1) != null) {
        // pgbench takes a colon for the start of a variable, even in a literal.
        value = "E'" + parameter.group(1).replace("\\", "\\\\").replace(":", "\\072") + "'";
        for (var text : varying.entrySet()) {
          value = value.replace(text.getKey(), text.getValue());
        }
      }
      values.add("cast(" + value + " as " + types.get(values.size()) + ")");
    }
    return Pattern.compile("\\$(\\d+)")
        .matcher(sql)
        .replaceAll(
            found -> Matcher.quoteReplacement(values.get(Integer.parseInt(found.group(1)) - 1)));
  }

  private List<String> inSession(String... statements) throws IOException {
    Stream<String> settings = Stream.of(SESSION.split(" ", -1)).map(setting -> "set " + setting);
    return database.run(Stream.concat(settings, Stream.of(statements)).toArray(String[]::new));
  }

  public Process start(Scenario row, int seconds, int connections) throws IOException {
    ProcessBuilder command =
        new ProcessBuilder(
            database.program("pgbench"),
            "--no-vacuum",
            "--protocol=prepared",
            "--client=" + connections,
            "--time=" + (Wrk.LEAD_IN_SECONDS + seconds),
            "--file=" + scripts.get(row),
            "--username=" + database.address().user(),
            database.address().url());
    command.environment().put("PGPASSWORD", database.address().password());
    command.environment().put("PGOPTIONS", "-c " + SESSION.replace(" ", " -c "));
    return ExternalCommand.start(command);
  }

  public static double perSecond(Process pgbench) throws IOException, InterruptedException {
    String output = ExternalCommand.output("pgbench", pgbench);
    Matcher rate = Pattern.compile("tps = ([\\d.]+)").matcher(output);
    if (!rate.find()) {
      throw new IOException("pgbench gave no rate: " + output);
    }
    return Double.parseDouble(rate.group(1));
  }
}

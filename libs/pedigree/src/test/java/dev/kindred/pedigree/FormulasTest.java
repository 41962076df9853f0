package dev.kindred.pedigree;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class FormulasTest {
  private static List<List<String>> rows(Rendering file) {
    return file.text()
        .lines()
        .filter(line -> !line.startsWith("##"))
        .map(line -> List.of(line.split("\t", -1)))
        .toList();
  }

  @ParameterizedTest
  @ValueSource(strings = {"=1+1", "+A1", "-A1", "@SUM(A1)", "a,=1+1", "a;\"=1\"", "\uFF1D1+1"})
  void aPedIdThatIsAFormulaIsReplacedWhereverItStands(String id) {
    String file = "%1$s %1$s 0 0 1 -9\n%1$s x4 0 0 2 -1.5\n%1$s k-1 %1$s x4 2 +1.5".formatted(id);

    Rendering ped = Families.imported(file, "k-1").render("ped", Families.PLAIN);

    List<List<String>> rows = rows(ped);
    String father = rows.get(0).get(1);
    assertThat(father).matches("\\w+").isNotEqualTo("x4");
    assertThat(rows).extracting(row -> row.get(0)).allMatch(family -> family.matches("\\w+"));
    assertThat(rows)
        .extracting(row -> String.join(" ", row.subList(1, 6)))
        .containsExactly(father + " 0 0 1 -9", "x4 0 0 2 -1.5", "k-1 " + father + " x4 2 1.5");
  }

  @Test
  void noCellOfCanRiskIsAFormula() {
    String rest = " 0 0 50 1970 0 0 0 0 0 0" + " 0:0".repeat(9) + " 0:0:0:0:0\n";
    String file =
        "##CanRisk 3.0\n##PRS_BC=alpha=0.45,zscore=-1.2\n##height=1,=1+1\n"
            + ("-F -A1 0 -B1 0 0 M" + rest)
            + ("-F Ann 0 mum 0 0 F" + rest)
            + ("-F Bo 1 kid -B1 mum F" + rest);

    Rendering canRisk = Families.imported(file, null).render("canrisk", Families.PLAIN);

    List<List<String>> rows = rows(canRisk);
    assertThat(canRisk.text()).contains("zscore=-1.2").doesNotContain("=1+1");
    assertThat(rows).flatMap(row -> row).allMatch(cell -> cell.matches("\\w[\\w:]*"));
    assertThat(rows.get(2).get(4)).isEqualTo(rows.get(0).get(3));
  }

  @Test
  void aPhenotypeThatARecordStatesIsNoFormula() {
    JsonNode imported = Families.read("F kid 0 0 2 -7.25", "kid").transaction();
    JsonNode changed = Families.parse(imported.toString().replace("\"-7.25\"", "\"-1+A1\""));

    assertThat(changed).isNotEqualTo(imported);
    assertThat(Families.posted(changed).render("ped", Families.PLAIN).text())
        .isEqualTo("F\tkid\t0\t0\t2\t0\n");
  }
}

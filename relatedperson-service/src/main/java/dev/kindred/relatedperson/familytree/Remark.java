package dev.kindred.relatedperson.familytree;

import java.util.List;
import java.util.stream.Stream;

/** A contradiction or a note. Its text holds no name and no date. */
record Remark(String code, String text, List<Member> people, List<Tie> ties) {
  static Remark on(String code, String text, List<Tie> ties) {
    return new Remark(
        code,
        text,
        ties.stream().flatMap(tie -> Stream.of(tie.person(), tie.patient())).distinct().toList(),
        ties);
  }

  static Remark on(String code, String text, Member person) {
    return new Remark(code, text, List.of(person), List.of());
  }
}

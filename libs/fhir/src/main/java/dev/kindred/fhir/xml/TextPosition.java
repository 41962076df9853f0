package dev.kindred.fhir.xml;

/** A place in a text, counted from 1. */
record TextPosition(int line, int column) {
  @Override
  public String toString() {
    return "line " + line + ", column " + column;
  }
}

package dev.kindred.system.rest;

class RelatedPersonIT extends ResourceContract {
  RelatedPersonIT() {
    super("RelatedPerson");
  }
}

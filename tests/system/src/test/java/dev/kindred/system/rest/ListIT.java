package dev.kindred.system.rest;

class ListIT extends ResourceContract {
  ListIT() {
    super("List");
  }
}
